// The posterior Cramér–Rao bound of one filter that gets every live sensor's reading at once.
import { InputError, keepReadings, readingOffsets } from "@dackf/estimation";
import { hasReported, lastPhaseOf } from "@dackf/protocol";
import { ScriptedHistory, type StepConditions, type Study } from "../history.ts";
import type { TheoryStep } from "../theory/theory-step.ts";
import { noInformation, sensorGroups } from "./information.ts";
import { BoundRecursion } from "./recursion.ts";
import { trueStates } from "./tracks.ts";

/** What marks a figure in an output as this bound. */
export const CRAMER_RAO = "cramer-rao";

const TRACKS = { least: 16, most: 256 };
/** Fewer tracks are drawn to keep within the usual work, which is a few seconds. */
const WORK = { usual: 2e10, most: 2e11 };

/** Over how many tracks the information is averaged. It refuses a problem that is too large even for the fewest. */
export function trackCount({ scenario: { system, steps, nodes }, track }: Study): number {
  const stepWork = sensorGroups(system).reduce((total, { work }) => total + work, 0);
  const mostSteps = Math.floor(WORK.most / (TRACKS.least * stepWork));
  if (steps > mostSteps)
    throw new InputError(
      `the Cramér–Rao bound of these ${nodes.length} nodes is limited to ${mostSteps} steps, and this has ${steps}`,
    );
  return track ? 1 : Math.max(TRACKS.least, Math.min(TRACKS.most, Math.floor(WORK.usual / (steps * stepWork))));
}

/**
 * The bound at each step, under the script or under what really happened. Every live node has the same, with NaN for
 * its mean error. A step has none if no node is live, or if the study's track has no truth then.
 */
export function* centralBound(
  study: Study,
  real?: Iterator<StepConditions, void>,
  truths = trueStates(study, trackCount(study)),
): Generator<TheoryStep, void> {
  const { system, filter } = study.scenario;
  const [groups, offsets, lastPhase] = [sensorGroups(system), readingOffsets(system), lastPhaseOf(filter)];
  const [history, recursion] = [new ScriptedHistory(study), new BoundRecursion(system)];
  let step = 0;
  for (const states of truths) {
    step++;
    const { pattern, readings } = real?.next().value ?? history.next();
    keepReadings(readings, offsets, (node) => pattern[node]);
    recursion.advance(
      step,
      groups.reduce((total, group) => group.addMean(total, step, states, readings), noInformation(system)),
    );
    const errors = recursion.errors();
    const bound = { ...errors, meanError: errors.byPart.map(() => Number.NaN) };
    const isKnown = !study.track || study.track[step - 1] !== undefined;
    const nodes = pattern.map((part) => (isKnown && hasReported(part, lastPhase) ? bound : undefined));
    yield { step, nodes, mse: nodes.find(Boolean)?.mse };
  }
}

/** The steps that are judged: all of them, or those at which the study's track has a truth. */
export function judgedOf<Step>({ track }: Study, steps: readonly Step[]): Step[] {
  return steps.filter((_, at) => !track || track[at]);
}

/** All but the first quarter, in which the prior still counts. */
export function afterStart<Step>(steps: readonly Step[]): Step[] {
  return steps.slice(Math.floor(steps.length / 4));
}
