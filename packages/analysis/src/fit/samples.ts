import { type Recording, range } from "@dackf/estimation";
import { mean } from "../statistics.ts";
import { Mat } from "./small-matrix.ts";
import type { GapPattern, Sample } from "./state-space.ts";

/** A recording made ready to fit: centred on the training steps' means, and without its imaginary parts if all are zero. */
export class Samples {
  readonly all: Sample[];
  /** 1 for real readings, and 2 for complex ones. */
  readonly parts: 1 | 2;
  /** For each real number of a step, over the training steps. */
  readonly means: number[];
  /** Those of a complex reading's two parts are averaged. */
  readonly variances: number[];

  constructor(recording: Recording, trainSteps: number) {
    const rows = range(recording.steps).map((at) => recording.readingsAt(at + 1));
    this.parts = rows.some((row) => row.some((value, at) => at % 2 === 1 && value !== 0 && !Number.isNaN(value)))
      ? 2
      : 1;
    const columns = range(rows[0].length).filter((at) => this.parts === 2 || at % 2 === 0);
    const series = columns.map((column) =>
      rows
        .slice(0, trainSteps)
        .map((row) => row[column])
        .filter((value) => !Number.isNaN(value)),
    );
    this.means = series.map(mean);
    const spreads = series.map((values, at) => mean(values.map((value) => (value - this.means[at]) ** 2)));
    this.variances = spreads.map((spread, at) => (this.parts === 2 ? (spread + spreads[at ^ 1]) / 2 : spread));

    const patterns = new Map<string, GapPattern>();
    this.all = rows.map((row) => {
      const missing = range(columns.length).filter((at) => Number.isNaN(row[columns[at]]));
      const gaps = patterns.get(missing.join()) ?? { missing };
      patterns.set(missing.join(), gaps);
      return { y: Mat.of(columns.length, 1, (at) => row[columns[at]] - this.means[at] || 0), gaps };
    });
  }
}
