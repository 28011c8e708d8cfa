import type { StepRecord } from "@dackf/protocol";
import type { Disturbance } from "./disturbance.ts";
import type { Estimator } from "./estimator-kind.ts";
import type { Estimators } from "./estimators.ts";
import { type Grid, MILLIHERTZ } from "./grid-of.ts";
import { Spread } from "./spread.ts";
import type { Voltages } from "./voltages.ts";

/** The frequency before a disturbance is the mean over so many cycles. */
const CYCLES_BEFORE = 5;

/** Of one estimator at one node: its errors if there is a truth, and otherwise its frequencies. */
type Tally = Readonly<Record<"whole" | "before" | "during", Spread>>;

/** What the estimates are set against: the truth, the frequency before the disturbance, or their own mean. */
export type Yardstick = "truth" | "before" | "mean";

export interface Score extends Estimator {
  /** Its place among the run's estimators. */
  readonly index: number;
  /** The frequency that it is set against, in hertz, unless that is the truth. */
  readonly reference?: number;
  /** In mHz. Against the frequency before a disturbance, `peak` too is of that disturbance alone. */
  readonly rms?: number;
  readonly peak: number;
  readonly peakDuring: number;
  /** For each node, its RMS error, or with no truth its peak. */
  readonly byNode: readonly number[];
}

/** How well each estimator does. Nodes with no sensor are left out of the totals, since a meter has nothing to go by there. */
export class Scorer {
  private readonly tallies: Tally[][] = [];

  constructor(
    private readonly grid: Grid,
    private readonly voltages: Voltages,
    private readonly hasTruth: boolean,
    private readonly disturbance?: Disturbance,
  ) {}

  get yardstick(): Yardstick {
    if (this.hasTruth) return "truth";
    return Number.isNaN(this.pooled(0, "before").mean + this.pooled(0, "during").mean) ? "mean" : "before";
  }

  add({ step, truth }: StepRecord, frequencies: readonly (readonly number[])[]): void {
    const { first = 0, last = 0 } = this.disturbance ?? {};
    const isNear = step >= first - CYCLES_BEFORE * this.grid.cycle && step <= last;
    const base = this.hasTruth ? (truth?.[0] ?? Number.NaN) : 0;
    frequencies.forEach((byNode, estimator) => {
      this.tallies[estimator] ??= byNode.map(() => ({
        whole: new Spread(),
        before: new Spread(),
        during: new Spread(),
      }));
      this.tallies[estimator].forEach((tally, node) => {
        tally.whole.add(byNode[node] - base);
        if (isNear) tally[step < first ? "before" : "during"].add(byNode[node] - base);
      });
    });
  }

  /** Of those that ran to the end, and got past their start-up. */
  scores(estimators: Estimators): Score[] {
    return estimators.all
      .map((estimator, index) => ({ ...estimator, index, ...this.figuresOf(index) }))
      .filter(({ index, peak }) => !estimators.whyLeftOut(index) && !Number.isNaN(peak));
  }

  private figuresOf(estimator: number): Omit<Score, "index" | keyof Estimator> {
    const { yardstick, hasTruth } = this;
    const span = yardstick === "before" ? "during" : "whole";
    const reference = hasTruth ? undefined : this.pooled(estimator, yardstick === "before" ? "before" : "whole").mean;
    const peakOf = (spread: Spread) => MILLIHERTZ * spread.furthestFrom(reference ?? 0);
    return {
      reference,
      rms: hasTruth ? MILLIHERTZ * this.pooled(estimator, "whole").rootMeanSquare : undefined,
      peak: peakOf(this.pooled(estimator, span)),
      peakDuring: peakOf(this.pooled(estimator, "during")),
      byNode: (this.tallies[estimator] ?? []).map((tally) =>
        hasTruth ? MILLIHERTZ * tally.whole.rootMeanSquare : peakOf(tally[span]),
      ),
    };
  }

  private pooled(estimator: number, span: keyof Tally): Spread {
    return (this.tallies[estimator] ?? [])
      .filter((_, node) => this.voltages.hasSensor(node))
      .reduce((all, tally) => all.absorb(tally[span]), new Spread());
  }
}
