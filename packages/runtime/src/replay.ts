import { catchUp, catchUpStepwise, stateSize } from "@dackf/estimation";
import { ErrorTally, type Estimates, patternTranslator, replayer, type Scenario, squaredError } from "@dackf/protocol";
import { RELEASE } from "./defaults.ts";
import type { StoredRun } from "./folder/stored-run.ts";

/** Another release may add its numbers up in another order. */
const OTHER_RELEASE_TOLERANCE = 1e-9;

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
export function verifyRun(run: StoredRun): Verification {
  if (run.manifest.release === RELEASE) return verifyWith(run, 0, catchUp);
  const leaping = verifyWith(run, OTHER_RELEASE_TOLERANCE, catchUp);
  if (leaping.same) return leaping;
  // The nodes of release 0.1 never leap, and a long gap can magnify the difference in rounding past any tolerance.
  const stepwise = verifyWith(run, OTHER_RELEASE_TOLERANCE, catchUpStepwise);
  return stepwise.estimates > leaping.estimates ? stepwise : leaping;
}

function verifyWith(run: StoredRun, tolerance: number, predict: typeof catchUp): Verification {
  const replay = replayer(run.scenario, predict);
  let [steps, count] = [0, 0];
  for (const stored of run.steps()) {
    steps = stored.step;
    const estimates = replay(stored);
    for (const [node, { id }] of run.scenario.nodes.entries()) {
      const [recorded, replayed] = [stored.estimates[node], estimates[node]].map(
        (estimate) => estimate && Array.from(estimate),
      );
      if (!recorded && !replayed) continue;
      const agrees =
        replayed && recorded?.every((value, at) => Math.abs(value - replayed[at]) <= tolerance * (1 + Math.abs(value)));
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
  /** For each component. Absent for a recording, which has no truth. */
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
  const replay = replayer(other);
  const [recorded, replayed] = [0, 1].map(() => new ErrorTally(other.nodes.length, size));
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
    recordedMse: recorded.overall(),
    replayedMse: replayed.overall(),
    meanSquareDifference: differences.map((sum) => sum / Math.max(1, count)),
  };
}
