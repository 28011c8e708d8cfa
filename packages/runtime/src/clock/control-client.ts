import { existsSync } from "node:fs";
import { InputError, RunError } from "@dackf/estimation";
import { Damage } from "../folder/damage.ts";
import type { StoredRun } from "../folder/stored-run.ts";
import { bearer } from "../sockets/token.ts";
import { type FaultReply, faultReplySchema } from "./control-routes.ts";

const ANSWER_MS = 10_000;

/** Asks a live run's clock for a fault, given as in a topology file. */
export async function requestFault(run: StoredRun, fault: object): Promise<FaultReply> {
  const live = run.live();
  if (!live && existsSync(run.path("live"))) throw new Damage(run.path("live"), "it does not say where the clock is");
  if (!live) throw new InputError(`the run in ${run.folder} is not going on. Name a live one with --run`);
  const response = await fetch(`http://127.0.0.1:${live.controlPort}/api/fault`, {
    method: "POST",
    headers: { authorization: bearer(live.controlToken) },
    body: JSON.stringify(fault),
    signal: AbortSignal.timeout(ANSWER_MS),
  }).catch(() => undefined);
  const body: unknown = await response?.json().catch(() => undefined);
  if (response?.status === 400) throw new InputError(String((body as { error?: unknown } | undefined)?.error));
  const reply = faultReplySchema.safeParse(body);
  if (!reply.success)
    throw new RunError(
      `the clock of ${run.folder} does not answer on port ${live.controlPort}. If it has died, run \`dackf resume\``,
    );
  return reply.data;
}
