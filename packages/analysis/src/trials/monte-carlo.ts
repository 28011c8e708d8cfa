import { isInRange, OverflowError, range, stateSize } from "@dackf/estimation";
import { ScriptedHistory, type Study } from "../history.ts";
import { ErrorRecursion } from "../linear/error-recursion.ts";
import type { Program } from "../linear/program.ts";
import { TrialSet, type TrialStep, withReadouts } from "./trial-set.ts";

/** Trials are added up in chunks of this size, in order, so the result is the same on any number of threads. */
export const CHUNK_TRIALS = 256;
const MOST_CACHED_TERMS = 2e7;

/** The steps over which an error counts as settled: the last quarter. */
export function firstSettledStep(steps: number): number {
  return steps - Math.ceil(steps / 4) + 1;
}

/** Sums over trials, for each step: of each component's network MSE, then of each real part's mean error. */
export interface TrialSums {
  readonly trials: number;
  /** NaN at a step with no live node. */
  readonly totals: Float64Array;
  readonly squares: Float64Array;
  /** For each trial and component, the network MSE averaged over the settled steps. */
  readonly settled: Float64Array;
}

/** Runs chunks of a study's trials. The gains are worked out once and kept for the next chunk, unless they are too many. */
export class MonteCarlo {
  private cached?: { start: Program; steps: TrialStep[] };

  constructor(private readonly study: Study) {}

  run(first: number, count: number): TrialSums {
    const { scenario } = this.study;
    const size = stateSize(scenario.system);
    const { start, steps } = this.cached ?? this.plan();
    const set = new TrialSet(start, size, { seed: scenario.seed, first, count });
    const totals = new Float64Array(scenario.steps * 3 * size).fill(Number.NaN);
    const squares = totals.slice();
    const settled = new Float64Array(count * size);
    let [step, settledSteps] = [0, 0];
    for (const linear of steps) {
      set.advance(linear);
      step++;
      if (!linear.readouts) continue;
      for (let row = 0; row < 3 * size; row++) {
        const at = (step - 1) * 3 * size + row;
        addUp(
          row < size ? set.squares : set.means,
          (row < size ? row : row - size) * set.capacity,
          count,
          totals,
          squares,
          at,
        );
        if (!isInRange(totals[at])) throw new OverflowError(step, `the error of ${scenario.filter.algorithm}`);
      }
      if (step < firstSettledStep(scenario.steps)) continue;
      settledSteps++;
      for (let c = 0; c < size; c++)
        for (let trial = 0; trial < count; trial++) settled[trial * size + c] += set.squares[c * set.capacity + trial];
    }
    return { trials: count, totals, squares, settled: settled.map((total) => total / settledSteps) };
  }

  private plan(): { start: Program; steps: Iterable<TrialStep> } {
    const recursion = new ErrorRecursion(this.study.scenario);
    const start = recursion.start();
    return { start, steps: this.planSteps(recursion, start) };
  }

  private *planSteps(recursion: ErrorRecursion, start: Program): Generator<TrialStep> {
    const { scenario } = this.study;
    const history = new ScriptedHistory(this.study);
    const steps: TrialStep[] = [];
    let terms = 0;
    while (recursion.step < scenario.steps) {
      const step = withReadouts(recursion.next(history.next()), stateSize(scenario.system));
      // The objects around a program weigh about as much as 100 of its terms.
      terms += step.programs.reduce((total, { sources }) => total + sources.length + 100, 200);
      if (terms <= MOST_CACHED_TERMS) steps.push(step);
      else steps.length = 0;
      yield step;
    }
    if (steps.length > 0) this.cached = { start, steps };
  }
}

function addUp(
  values: Float64Array,
  first: number,
  count: number,
  totals: Float64Array,
  squares: Float64Array,
  at: number,
): void {
  let total = 0;
  let square = 0;
  for (let i = first; i < first + count; i++) {
    total += values[i];
    square += values[i] * values[i];
  }
  totals[at] = total;
  squares[at] = square;
}

export interface Measured {
  readonly mean: number;
  readonly stderr: number;
}

function measured(total: number, squares: number, count: number): Measured {
  const mean = total / count;
  return { mean, stderr: Math.sqrt(Math.max(0, squares / count - mean * mean) / Math.max(1, count - 1)) };
}

export function measure(samples: readonly number[]): Measured {
  return measured(
    samples.reduce((total, value) => total + value, 0),
    samples.reduce((total, value) => total + value * value, 0),
    samples.length,
  );
}

export interface MonteCarloResult {
  readonly trials: number;
  /** For each step and component, the MSE averaged over live nodes. A step with no live node has none. */
  readonly mse: readonly (readonly Measured[] | undefined)[];
  /** Likewise the mean error, as re and im of each component. */
  readonly meanError: readonly (readonly Measured[] | undefined)[];
  /** For each component, every trial's MSE over the last quarter of the steps. Empty if no node is live then. */
  readonly settledByTrial: readonly (readonly number[])[];
}

/** Adds chunks up. They must come in order. */
export class TrialTotals {
  private trials = 0;
  private readonly counts: Float64Array;
  private readonly totals: Float64Array;
  private readonly squares: Float64Array;
  private readonly settled: number[][];

  constructor(
    private readonly steps: number,
    private readonly size: number,
  ) {
    this.totals = new Float64Array(steps * 3 * size);
    this.squares = this.totals.slice();
    this.counts = this.totals.slice();
    this.settled = range(size).map(() => []);
  }

  add({ trials, totals, squares, settled }: TrialSums): void {
    this.trials += trials;
    for (let at = 0; at < totals.length; at++) {
      if (Number.isNaN(totals[at])) continue;
      this.counts[at] += trials;
      this.totals[at] += totals[at];
      this.squares[at] += squares[at];
    }
    for (let at = 0; at < settled.length; at++)
      if (!Number.isNaN(settled[at])) this.settled[at % this.size].push(settled[at]);
  }

  result(): MonteCarloResult {
    const { size, totals, squares, counts } = this;
    const series = (first: number, count: number) =>
      range(this.steps).map((step) => {
        const places = range(count).map((row) => step * 3 * size + first + row);
        return counts[places[0]] > 0 ? places.map((at) => measured(totals[at], squares[at], counts[at])) : undefined;
      });
    return {
      trials: this.trials,
      mse: series(0, size),
      meanError: series(size, 2 * size),
      settledByTrial: this.settled,
    };
  }
}
