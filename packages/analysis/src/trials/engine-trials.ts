import type { Belief } from "@dackf/algorithms";
import { FilterOverflow, simulatedWorld, stateSize, type World } from "@dackf/estimation";
import { type LockStepEngine, lockStepEngine, type StepHistory } from "../engine/lock-step.ts";
import { playScript } from "../engine/simulate.ts";
import type { Study } from "../history.ts";
import { limitOfTrial } from "./lost-tracks.ts";
import { suitsTangentEngine, tangentEngine } from "./tangent-engine.ts";
import { firstSettledStep, type LinkLoad, type TrialSums } from "./totals.ts";
import { Whitener } from "./whitener.ts";

/** Runs chunks of trials of any algorithm, one by one. Trial t has the noise that `MonteCarlo` gives it. */
export class EngineTrials {
  private engine: LockStepEngine;
  private readonly whitener: Whitener;
  /** What each node that gave an estimate in the last step believed. */
  private beliefs: Belief[] = [];
  private load: LinkLoad = { deliveries: 0, numbers: 0 };

  constructor(private readonly study: Study) {
    this.whitener = new Whitener(2 * stateSize(study.scenario.system));
    this.engine = this.newEngine();
  }

  run(first: number, count: number): TrialSums {
    const { scenario, lostAbove } = this.study;
    const size = stateSize(scenario.system);
    const totals = new Float64Array(scenario.steps * 3 * size);
    const [squares, curve] = [totals.slice(), totals.slice()];
    const settled = new Float64Array(count * size);
    const nees = new Float64Array(count);
    const limits = new Float64Array(count);
    this.load = { deliveries: 0, numbers: 0 };
    for (let at = 0; at < count; at++) {
      const own = settled.subarray(at * size, (at + 1) * size);
      try {
        nees[at] = this.play(first + at, curve, own);
      } catch (error) {
        if (lostAbove === undefined || !(error instanceof FilterOverflow)) throw error;
        own.fill(Number.POSITIVE_INFINITY);
        // It stopped in the middle of a step, and the next trial must not depend on that.
        this.engine = this.newEngine();
      }
      limits[at] = limitOfTrial(this.study, first + at, own[0]);
      if (own[0] > limits[at]) continue;
      for (let row = 0; row < curve.length; row++) {
        totals[row] += curve[row];
        squares[row] += curve[row] * curve[row];
      }
    }
    return {
      trials: count,
      totals,
      squares,
      settled,
      nees,
      load: this.load,
      ...(lostAbove !== undefined && { limits }),
    };
  }

  /** Writes one trial's errors at every step and their settled means, and returns its NEES. */
  private play(trial: number, curve: Float64Array, settled: Float64Array): number {
    const { scenario } = this.study;
    const size = settled.length;
    const errors = new Float64Array(3 * size);
    let [settledSteps, neesSteps, nees] = [0, 0, 0];
    const engine = (history: StepHistory) => {
      this.beliefs = [];
      return this.engine(history, trial);
    };
    for (const { step, truth = [], estimates } of playScript(scenario, this.worldOf(trial), engine)) {
      const isAnyLive = networkErrors(truth, estimates, errors);
      curve.set(errors, (step - 1) * 3 * size);
      if (!isAnyLive || step < firstSettledStep(scenario.steps)) continue;
      settledSteps++;
      for (let c = 0; c < size; c++) settled[c] += errors[c];
      const networkNees = this.neesAt(truth);
      if (Number.isNaN(networkNees)) continue;
      neesSteps++;
      nees += networkNees;
    }
    for (let c = 0; c < size; c++) settled[c] /= settledSteps;
    return nees / neesSteps;
  }

  private newEngine(): LockStepEngine {
    const { scenario } = this.study;
    return (suitsTangentEngine(scenario) ? tangentEngine : lockStepEngine)(scenario, {
      onBelief: (_, belief) => this.beliefs.push(belief),
      onInbox: (links, numbers) => {
        this.load.deliveries += links;
        this.load.numbers += numbers;
      },
    });
  }

  private neesAt(truth: ArrayLike<number>): number {
    let total = 0;
    let count = 0;
    for (const belief of this.beliefs) {
      const nees = this.whitener.neesOf(truth, belief);
      if (Number.isNaN(nees)) continue;
      total += nees;
      count++;
    }
    return total / count;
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
