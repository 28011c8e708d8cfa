import { InputError } from "@dackf/estimation";
import { describeFault, type Fault, harmlessDelayWarning, type Scenario, scriptedChanges } from "@dackf/protocol";
import * as z from "zod";
import type { LiveRun } from "./live-run.ts";
import { metricsOf } from "./metrics.ts";
import { jsonReply, type WebServer } from "./web-server.ts";

const paceSchema = z.strictObject({
  paused: z.boolean().optional(),
  step: z.boolean().optional(),
  intervalMs: z.number().min(0).max(3_600_000).optional(),
});

export const faultReplySchema = z.object({
  faults: z.array(z.object({ step: z.int(), description: z.string() })),
  warning: z.string().optional(),
});
export type FaultReply = z.infer<typeof faultReplySchema>;

const MOST_CHANGES_LISTED = 100;

/** Says what the faults will do, among all those that the run has so far. */
function replyTo(faults: readonly Fault[], scenario: Scenario): FaultReply {
  const ids = scenario.nodes.map(({ id }) => id);
  const [first] = faults;
  return {
    faults: scriptedChanges(scenario, new Set(faults))
      .slice(0, MOST_CHANGES_LISTED)
      .map((change) => ({ step: change.at, description: describeFault(change, ids) })),
    warning:
      first?.kind === "delay" ? harmlessDelayWarning(first.ms, first.jitterMs, scenario.clock.deadlineMs) : undefined,
  };
}

/** The routes that every run has, with or without a dashboard. `dackf fault` and the dashboard's buttons both use them. */
export function addControlRoutes(server: WebServer, run: LiveRun): void {
  server.pages.set("/healthz", () =>
    jsonReply({ status: "ok", step: run.store.tally.step, steps: run.scenario.steps }),
  );
  server.pages.set("/metrics", () => ({ type: "text/plain; version=0.0.4; charset=utf-8", body: metricsOf(run) }));
  server.controls.set("/api/fault", (request) => replyTo(run.inject(request), run.scenario));
  server.controls.set("/api/pace", (request) => {
    const pace = paceSchema.safeParse(request);
    if (!pace.success) throw new InputError(z.prettifyError(pace.error));
    run.pacer.set(pace.data);
    return { paused: run.pacer.isPaused, intervalMs: run.pacer.intervalMs };
  });
}
