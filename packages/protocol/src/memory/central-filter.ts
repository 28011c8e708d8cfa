import { createFilter, type Filter, OverflowError } from "@dackf/estimation";
import type { Scenario } from "../scenario.ts";

/** The one filter of a central algorithm. Every live node has every live reading, so they all share its estimate. */
export class CentralFilter {
  private readonly filter: Filter;
  private step = 0;

  constructor({ system, filter }: Scenario) {
    this.filter = createFilter(system, filter.algorithm, filter.arithmetic);
  }

  get warning(): string | undefined {
    return this.filter.warning;
  }

  estimateAt(step: number, readings: Float64Array): number[] {
    while (this.step < step) this.filter.predict(++this.step);
    this.filter.update(step, readings);
    if (!this.filter.isFinite()) throw new OverflowError(step, "the central filter");
    return Array.from(this.filter.estimate);
  }
}
