import { type Scenario, trueComponents } from "@dackf/protocol";
import type { Point } from "../figures/marks.ts";

/** Means in a fixed number of slots, of values that may be NaN. */
class Averages {
  private readonly totals: Float64Array;
  private readonly counts: Float64Array;

  constructor(slots: number) {
    this.totals = new Float64Array(slots);
    this.counts = new Float64Array(slots);
  }

  add(slot: number, value: number): void {
    if (Number.isNaN(value)) return;
    this.totals[slot] += value;
    this.counts[slot]++;
  }

  means(): number[] {
    return Array.from(this.totals, (total, slot) => total / this.counts[slot]);
  }

  overall(): number {
    return this.totals.reduce((a, b) => a + b, 0) / this.counts.reduce((a, b) => a + b, 0);
  }
}

const MOST_BINS = 200;

/** A value over time, averaged in bins, so that its size does not grow with the run. */
export class TimeSeries {
  readonly stepsInBin: number;
  private readonly bins: Averages;

  constructor(private readonly steps: number) {
    // A single step's squared error is too noisy to read, so even a short run is averaged a little.
    this.stepsInBin = Math.max(1, Math.min(5, Math.floor(steps / 40)), Math.ceil(steps / MOST_BINS));
    this.bins = new Averages(Math.ceil(steps / this.stepsInBin));
  }

  add(step: number, value: number): void {
    this.bins.add(Math.floor((step - 1) / this.stepsInBin), value);
  }

  points(): Point[] {
    return this.bins
      .means()
      .map((y, bin) => ({ x: (bin * this.stepsInBin + 1 + Math.min(this.steps, (bin + 1) * this.stepsInBin)) / 2, y }));
  }
}

/** One measure of error: over time for the network, for each node over the run, and over both. */
export interface ErrorProfile {
  readonly overTime: readonly Point[];
  readonly byNode: readonly number[];
  readonly overall: number;
}

export class ProfileTally {
  private readonly overTime: TimeSeries;
  private readonly byNode: Averages;

  constructor(steps: number, nodes: number) {
    this.overTime = new TimeSeries(steps);
    this.byNode = new Averages(nodes);
  }

  add(step: number, node: number, value: number): void {
    this.overTime.add(step, value);
    this.byNode.add(node, value);
  }

  profile(): ErrorProfile {
    return { overTime: this.overTime.points(), byNode: this.byNode.means(), overall: this.byNode.overall() };
  }
}

/** One for each component with a truth, or if there is none, one for the innovations. */
export function talliesFor(scenario: Scenario): ProfileTally[] {
  const length = Math.max(1, trueComponents(scenario));
  return Array.from({ length }, () => new ProfileTally(scenario.steps, scenario.nodes.length));
}
