import { range } from "@dackf/estimation";
import { type Measured, measure, measured } from "../statistics.ts";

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
  /** For each trial, the NEES averaged over live nodes and the settled steps. NaN if there is none. */
  readonly nees: Float64Array;
  readonly load: LinkLoad;
  /** If trials may lose the track: for each, the first component's settled MSE above which it has. It is then in no sum. */
  readonly limits?: Float64Array;
}

/** Over all trials: how often a link reached a node in a phase, and the numbers that it then carried. */
export interface LinkLoad {
  deliveries: number;
  numbers: number;
}

export interface LostTracks {
  readonly count: number;
  /** The sum of the limits that they passed. */
  readonly limits: number;
  /** Of their first component's settled MSE, which is infinite after an overflow. */
  readonly median?: number;
}

export interface MonteCarloResult {
  readonly trials: number;
  /** Under nonlinear sensors. The errors and the NEES are then those of the other trials. */
  readonly lost?: LostTracks;
  /** For each step and component, the MSE averaged over live nodes. A step with no live node has none. */
  readonly mse: readonly (readonly Measured[] | undefined)[];
  /** Likewise the mean error, as re and im of each component, if the study asks for it. */
  readonly meanError: readonly (readonly Measured[] | undefined)[];
  /** For each component, every trial's MSE over the last quarter of the steps. Empty if no node is live then. NaN for a lost trial. */
  readonly settledByTrial: readonly (readonly number[])[];
  /** The mean of eᵀP⁻¹e over P's rank in those steps. It is 1 if the filter's covariance P is that of its error e. */
  readonly nees?: Measured;
  /** The numbers that a working link carries one way in a step, without headers. */
  readonly numbers: number;
}

/** Adds chunks up. They must come in order. */
export class TrialTotals {
  private trials = 0;
  private readonly counts: Float64Array;
  private readonly totals: Float64Array;
  private readonly squares: Float64Array;
  private readonly settled: number[][];
  private readonly nees: number[] = [];
  private readonly lostErrors: number[] = [];
  private lostLimits?: number;
  private readonly load: LinkLoad = { deliveries: 0, numbers: 0 };

  constructor(
    private readonly steps: number,
    private readonly size: number,
    private readonly phases: number,
  ) {
    this.totals = new Float64Array(steps * 3 * size);
    this.squares = this.totals.slice();
    this.counts = this.totals.slice();
    this.settled = range(size).map(() => []);
  }

  add({ trials, totals, squares, settled, nees, load, limits }: TrialSums): void {
    const { size } = this;
    const isKept = range(trials).map((trial) => !limits || !(settled[trial * size] > limits[trial]));
    const kept = isKept.filter(Boolean).length;
    this.lostLimits = limits?.reduce(
      (total, limit, trial) => total + (isKept[trial] ? 0 : limit),
      this.lostLimits ?? 0,
    );
    this.load.deliveries += load.deliveries;
    this.load.numbers += load.numbers;
    for (let trial = 0; trial < trials; trial++) {
      if (!isKept[trial]) this.lostErrors.push(settled[trial * size]);
      else if (!Number.isNaN(nees[trial])) this.nees.push(nees[trial]);
    }
    this.trials += trials;
    for (let at = 0; at < totals.length; at++) {
      if (Number.isNaN(totals[at])) continue;
      this.counts[at] += kept;
      this.totals[at] += totals[at];
      this.squares[at] += squares[at];
    }
    for (let at = 0; at < settled.length; at++)
      if (!Number.isNaN(settled[at]))
        this.settled[at % size].push(isKept[Math.floor(at / size)] ? settled[at] : Number.NaN);
  }

  result(): MonteCarloResult {
    const { size, totals, squares, counts, lostLimits: limits } = this;
    const lost = Float64Array.from(this.lostErrors).sort();
    const series = (first: number, count: number) =>
      range(this.steps).map((step) => {
        const places = range(count).map((row) => step * 3 * size + first + row);
        return counts[places[0]] > 0 ? places.map((at) => measured(totals[at], squares[at], counts[at])) : undefined;
      });
    return {
      trials: this.trials,
      ...(limits !== undefined && { lost: { count: lost.length, limits, median: lost.at(lost.length >> 1) } }),
      mse: series(0, size),
      meanError: series(size, 2 * size),
      settledByTrial: this.settled,
      nees: this.nees.length > 0 ? measure(this.nees) : undefined,
      numbers: (this.phases * this.load.numbers) / Math.max(1, this.load.deliveries),
    };
  }
}
