import { type Estimates, lockStepEngine } from "@dackf/analysis";
import { catchUp, catchUpStepwise, InputError, stateSize } from "@dackf/estimation";
import { ErrorTally, patternTranslator, type Scenario, squaredError, trueComponents } from "@dackf/protocol";
import { RELEASE, ROUNDING_TOLERANCE } from "./defaults.ts";
import type { StoredRun } from "./folder/stored-run.ts";
import { pluginPaths } from "./plugins.ts";

/** Another release may add its numbers up in another order. */
const OTHER_RELEASE_TOLERANCE = 1e-9;

/** A recorded number may be off by the tolerance times the scale. `largest` is of all the replayed numbers of that step. */
interface Closeness {
  readonly tolerance: number;
  scale(recorded: number, largest: number): number;
}

export interface Difference {
  readonly step: number;
  readonly node: string;
  /** In the real dual. Absent where there is no estimate. */
  readonly recorded?: readonly number[];
  readonly replayed?: readonly number[];
}

export interface Verification {
  readonly same: boolean;
  /** How far the replay went. */
  readonly steps: number;
  readonly estimates: number;
  /** 0 is bit for bit. */
  readonly tolerance: number;
  readonly difference?: Difference;
}

/** Recomputes a run from its record, and stops at the first estimate that differs from the stored one. */
export function verifyRun(run: StoredRun, tolerance?: number): Verification {
  pluginPaths(run.scenario);
  const isOfThisRelease = run.manifest.release === RELEASE;
  const closeness = closenessFor(tolerance, isOfThisRelease);
  const leaping = verifyWith(run, closeness, catchUp);
  if (leaping.same || isOfThisRelease) return leaping;
  // The nodes of release 0.1 never leap, and a long gap can magnify the difference in rounding past any tolerance.
  const stepwise = verifyWith(run, closeness, catchUpStepwise);
  return stepwise.estimates > leaping.estimates ? stepwise : leaping;
}

function closenessFor(tolerance: number | undefined, isOfThisRelease: boolean): Closeness {
  if (tolerance === undefined)
    return { tolerance: isOfThisRelease ? 0 : OTHER_RELEASE_TOLERANCE, scale: (recorded) => 1 + Math.abs(recorded) };
  if (!(typeof tolerance === "number" && tolerance >= 0 && tolerance < 1))
    throw new InputError(`the tolerance must be a number from 0 to below 1, such as ${ROUNDING_TOLERANCE}`);
  // Wholly relative, so that a signal in tiny units is checked as closely as any other.
  return { tolerance, scale: (_, largest) => largest };
}

function largestNumber(estimates: Estimates): number {
  let largest = 0;
  for (const estimate of estimates)
    for (const value of Array.from(estimate ?? [])) largest = Math.max(largest, Math.abs(value));
  return largest;
}

function verifyWith(run: StoredRun, { tolerance, scale }: Closeness, predict: typeof catchUp): Verification {
  const replay = lockStepEngine(run.scenario, { predict });
  let [steps, count] = [0, 0];
  for (const stored of run.steps()) {
    steps = stored.step;
    const estimates = replay(stored);
    const largest = largestNumber(estimates);
    for (const [node, { id }] of run.scenario.nodes.entries()) {
      const [recorded, replayed] = [stored.estimates[node], estimates[node]].map(
        (estimate) => estimate && Array.from(estimate),
      );
      if (!recorded && !replayed) continue;
      const agrees =
        replayed && recorded?.every((value, at) => Math.abs(value - replayed[at]) <= tolerance * scale(value, largest));
      if (!agrees)
        return {
          same: false,
          steps,
          estimates: count,
          tolerance,
          difference: { step: steps, node: id, recorded, replayed },
        };
      count++;
    }
  }
  return { same: true, steps, estimates: count, tolerance };
}

export interface WhatIf {
  readonly steps: number;
  /** The steps that have a truth. Only for a recording with a ground truth. */
  readonly judgedSteps?: number;
  /** For each component that has a truth, over those steps. Absent if there are none. */
  readonly recordedMse?: number[];
  readonly replayedMse?: number[];
  /** For each component, the mean of |recorded − replayed|². */
  readonly meanSquareDifference: number[];
}

/** What another filter would have made of the same readings, under the same failures. */
export function replayAs(
  run: StoredRun,
  other: Scenario,
  onStep?: (step: number, estimates: Estimates) => void,
): WhatIf {
  const size = stateSize(other.system);
  const translate = patternTranslator(run.scenario, other);
  const replay = lockStepEngine(other);
  const [recorded, replayed] = [0, 1].map(() => new ErrorTally(other.nodes.length, trueComponents(other)));
  const differences = new Array<number>(size).fill(0);
  let [steps, count] = [0, 0];
  for (const stored of run.steps()) {
    steps = stored.step;
    const estimates = replay({ ...stored, pattern: translate(stored.pattern) });
    recorded.add(stored);
    replayed.add({ truth: stored.truth, estimates });
    onStep?.(steps, estimates);
    estimates.forEach((estimate, node) => {
      const original = stored.estimates[node];
      if (!estimate || !original) return;
      count++;
      for (let component = 0; component < size; component++)
        differences[component] += squaredError(original, estimate, component);
    });
  }
  return {
    steps,
    ...(other.truthSize && { judgedSteps: recorded.judgedSteps }),
    recordedMse: recorded.overall(),
    replayedMse: replayed.overall(),
    meanSquareDifference: differences.map((sum) => sum / Math.max(1, count)),
  };
}
