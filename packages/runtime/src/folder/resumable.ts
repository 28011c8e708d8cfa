import { existsSync, readdirSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "@dackf/estimation";
import { RUNS_FOLDER } from "../defaults.ts";
import { readStored } from "./files.ts";
import { FILES } from "./layout.ts";
import { liveSchema } from "./schemas.ts";
import { StoredRun } from "./stored-run.ts";

export function isProcessAlive(pid: number | undefined): boolean {
  try {
    return pid !== undefined && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Why a new clock cannot take the run over, if it cannot. */
export function obstacleToResuming(run: StoredRun): string | undefined {
  const state = run.summary()?.state;
  if (state === "complete") return "it is complete";
  if (state === "stopped") return "it was stopped on purpose";
  if (run.scenario.recorded && !existsSync(run.path("recording"))) return `its ${FILES.recording} is gone`;
  const live = run.live();
  if (live?.mode === "in-process") return "it ran in one process, so its nodes ended with it. Run it again";
  if (live?.mode === "container")
    return "its clock ran in a container: start that again, as with `docker compose start clock`";
  return live?.hostname === hostname() && isProcessAlive(live.clockPid)
    ? `its clock is still running, as process ${live.clockPid}`
    : undefined;
}

/** The newest run of this scenario that a clock in this very container left unfinished, and not on purpose. */
export function runLeftByThisContainer(fingerprint: string): StoredRun | undefined {
  const names = existsSync(RUNS_FOLDER) ? readdirSync(RUNS_FOLDER, { withFileTypes: true }) : [];
  for (const folder of names
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => join(RUNS_FOLDER, name))
    .sort()
    .reverse()) {
    try {
      const live = readStored(liveSchema, join(folder, FILES.live));
      if (live?.mode !== "container" || live.hostname !== hostname()) continue;
      const run = new StoredRun(folder);
      if (run.manifest.fingerprint === fingerprint && (run.summary()?.state ?? "running") === "running") return run;
    } catch (error) {
      // Another user's folder, or a damaged one, is no reason not to start a new run.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}
