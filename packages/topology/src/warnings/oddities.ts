import {
  connectedComponents,
  type GridScript,
  judgedSteps,
  neighbourLists,
  type OwnModel,
  type Recording,
} from "@dackf/estimation";
import { firstFew } from "@dackf/formats";
import { believedSystem, harmlessDelayWarning, type Scenario } from "@dackf/protocol";
import type { LoadContext } from "../context.ts";
import type { WrittenSpec } from "../schema/topology.ts";
import { filterWarning } from "./filter.ts";
import { jacobianWarning } from "./jacobian.ts";
import { mirrorWarning } from "./mirror.ts";

/** Warns of what a whole scenario can run with, but is unlikely to be meant. */
export function warnOfOddities(
  { source, warn }: LoadContext,
  spec: WrittenSpec,
  scenario: Scenario,
  recording: Recording | undefined,
  stepsAreTheFiles: boolean,
): void {
  const { nodes, links, steps } = scenario;
  for (const doubt of [
    filterWarning(scenario),
    mirrorWarning(believedSystem(scenario)),
    jacobianWarning(scenario.system),
  ])
    if (doubt) warn(doubt);
  const parts = connectedComponents(neighbourLists(nodes.length, links));
  if (parts.length > 1) {
    const sizes = parts.map((part) => part.length).sort((a, b) => b - a);
    warn(
      `the graph is disconnected: its ${parts.length} groups of nodes learn nothing from each other. Their sizes are ${firstFew(sizes)}`,
    );
  }
  if (recording && steps > recording.steps)
    warn(`the recording ends at step ${recording.steps} of ${steps}: after that, every reading is missing`);
  if (recording?.truthAt && judgedSteps(recording, steps) === 0)
    warn(`the run ends at step ${steps}, before the truth begins, so no errors can be measured`);
  spec.faults.forEach(({ delay = 0, jitter = 0 }, place) => {
    const warning = harmlessDelayWarning(delay, jitter, spec.clock.deadlineMs);
    if (warning) warn(`${source.locate(["faults", place, "delay"])}: ${warning}`);
  });
  const lastEvent = scenario.system.own && stepsAreTheFiles ? lastEventOf(scenario.system.own) : 0;
  if (lastEvent > steps)
    warn(
      `${source.locate(["model", "events"])}: an event at step ${lastEvent} never happens, since the run ends at step ${steps}`,
    );
  for (const key of stepsAreTheFiles ? (["faults", "changes"] as const) : []) {
    const place = spec[key].findIndex(({ at }) => at > steps);
    if (place >= 0)
      warn(`${source.locate([key, place, "at"])}: this never happens, since the run ends at step ${steps}`);
  }
}

/** The step at which the last event begins. */
function lastEventOf({ script }: OwnModel): number {
  const { frequencies, sags, jumps } = script as GridScript;
  return Math.max(...[...frequencies, ...sags, ...jumps].map(({ at }) => at));
}
