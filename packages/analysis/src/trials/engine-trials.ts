import { simulatedWorld, stateSize, type World } from "@dackf/estimation";
import { type LockStepEngine, lockStepEngine } from "../engine/lock-step.ts";
import { playScript } from "../engine/simulate.ts";
import type { Study } from "../history.ts";
import { firstSettledStep, type TrialSums } from "./monte-carlo.ts";

/** Runs chunks of trials of any algorithm, one by one. Trial t has the noise that `MonteCarlo` gives it. */
export class EngineTrials {
  private readonly engine: LockStepEngine;

  constructor(private readonly study: Study) {
    this.engine = lockStepEngine(study.scenario);
  }

  run(first: number, count: number): TrialSums {
    const { scenario } = this.study;
    const size = stateSize(scenario.system);
    const totals = new Float64Array(scenario.steps * 3 * size);
    const squares = totals.slice();
    const settled = new Float64Array(count * size);
    const errors = new Float64Array(3 * size);
    for (let at = 0; at < count; at++) {
      let settledSteps = 0;
      const trial = first + at;
      for (const { step, truth = [], estimates } of playScript(scenario, this.worldOf(trial), (history) =>
        this.engine(history, trial),
      )) {
        const isAnyLive = networkErrors(truth, estimates, errors);
        errors.forEach((error, row) => {
          totals[(step - 1) * 3 * size + row] += error;
          squares[(step - 1) * 3 * size + row] += error * error;
        });
        if (!isAnyLive || step < firstSettledStep(scenario.steps)) continue;
        settledSteps++;
        for (let c = 0; c < size; c++) settled[at * size + c] += errors[c];
      }
      for (let c = 0; c < size; c++) settled[at * size + c] /= settledSteps;
    }
    return { trials: count, totals, squares, settled };
  }

  /** With the gaps of the study's recording. */
  private worldOf(trial: number): World {
    const { scenario, gaps } = this.study;
    const world = simulatedWorld(scenario.system, scenario.seed, trial);
    let gap = 0;
    return {
      next() {
        const now = world.next();
        for (let at = 0; gaps && at < now.readings.length; at += 2)
          if (gaps[gap++]) now.readings.fill(Number.NaN, at, at + 2);
        return now;
      },
    };
  }
}

/** Writes the means over live nodes, as `TrialSums` lays a step out. With none, they are NaN. */
function networkErrors(
  truth: ArrayLike<number>,
  estimates: readonly (ArrayLike<number> | undefined)[],
  errors: Float64Array,
): boolean {
  const size = truth.length / 2;
  let live = 0;
  errors.fill(0);
  for (const estimate of estimates) {
    if (!estimate) continue;
    live++;
    for (let at = 0; at < truth.length; at++) {
      const error = truth[at] - estimate[at];
      errors[at >> 1] += error * error;
      errors[size + at] += error;
    }
  }
  for (let row = 0; row < errors.length; row++) errors[row] /= live;
  return live > 0;
}
