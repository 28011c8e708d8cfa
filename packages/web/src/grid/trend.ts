import type { StepRecord } from "@dackf/protocol";
import type { Grid } from "./grid-of.ts";
import { Spread } from "./spread.ts";
import type { Voltages } from "./voltages.ts";

const MOST_BINS = 600;

interface TrendBin {
  /** Of its middle. */
  readonly seconds: number;
  readonly truth: Spread;
  /** Each one's frequencies, at the nodes that have a sensor. */
  readonly estimators: readonly Spread[];
}

/** The frequencies over time. Bins merge as it grows, and keep their extremes, so that no peak is lost. */
export class Trend {
  stepsInBin = 1;
  private rows: Spread[][] = [];
  private lastStep = 0;

  constructor(
    private readonly grid: Grid,
    private readonly voltages: Voltages,
  ) {}

  get bins(): TrendBin[] {
    const { stepsInBin, lastStep, grid } = this;
    return this.rows.map(([truth, ...estimators], at) => ({
      seconds: (at * stepsInBin + 1 + Math.min(lastStep, (at + 1) * stepsInBin)) / 2 / grid.sampleRate,
      truth,
      estimators,
    }));
  }

  add({ step, truth }: StepRecord, frequencies: readonly (readonly number[])[]): void {
    if (step > MOST_BINS * this.stepsInBin) this.mergeBins();
    this.lastStep = step;
    const at = Math.floor((step - 1) / this.stepsInBin);
    this.rows[at] ??= Array.from({ length: 1 + frequencies.length }, () => new Spread());
    const [ofTruth, ...spreads] = this.rows[at];
    if (truth) ofTruth.add(truth[0]);
    frequencies.forEach((byNode, estimator) => {
      for (const [node, value] of byNode.entries()) if (this.voltages.hasSensor(node)) spreads[estimator].add(value);
    });
  }

  private mergeBins(): void {
    this.rows = this.rows.flatMap((row, at, all) =>
      at % 2 === 0 ? [row.map((spread, place) => spread.absorb(all[at + 1][place]))] : [],
    );
    this.stepsInBin *= 2;
  }
}
