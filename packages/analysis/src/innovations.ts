import {
  affine,
  type DualSystem,
  dualSystem,
  perChange,
  type Response,
  readingOffsets,
  responseOf,
  type System,
  valueAt,
} from "@dackf/estimation";
import type { StepRecord } from "@dackf/protocol";
import type { Estimates } from "./engine/lock-step.ts";

/** What can be said of a run with no truth: how well each node foresaw its own reading. */
export class Innovations {
  readonly offsets: number[];
  private readonly system: DualSystem;
  private readonly responsesAt: (step: number) => (Response | undefined)[];
  private previous: Estimates = [];

  constructor(system: System) {
    this.system = dualSystem(system);
    this.responsesAt = perChange(system.sensors, (step) =>
      system.sensors.map((each) => responseOf(valueAt(each, step))),
    );
    this.offsets = readingOffsets(system);
  }

  /** The reading that a state would give at one node, without noise. */
  readingOf(step: number, node: number, state: ArrayLike<number>): Float64Array {
    const { observation, offset } = this.system.sensorsAt(step);
    const [first, end] = [this.offsets[node], this.offsets[node + 1]];
    const response = this.responsesAt(step)[node];
    if (response) return Float64Array.of(response.readingOf(Float64Array.from(state)), 0);
    return affine(observation.subarray(first * state.length, end * state.length), state, offset.subarray(first, end));
  }

  /**
   * Each reading less what its node's last estimate predicted, laid out as the readings. It is NaN where
   * either is missing. The prior is not counted as an estimate, so step 1 has none.
   */
  next({ step, readings, estimates }: Pick<StepRecord, "step" | "readings" | "estimates">): Float64Array {
    const { transition, input } = this.system.dynamicsAt(step);
    const innovations = new Float64Array(readings.length).fill(Number.NaN);
    this.previous.forEach((estimate, node) => {
      if (!estimate) return;
      const first = this.offsets[node];
      const predicted = this.readingOf(step, node, affine(transition, estimate, input));
      for (const [at, value] of predicted.entries()) innovations[first + at] = readings[first + at] - value;
      const response = this.responsesAt(step)[node];
      if (response && !Number.isNaN(readings[first]))
        innovations[first] = response.residual(readings[first], predicted[0]);
    });
    this.previous = estimates;
    return innovations;
  }

  /** The mean of |innovation|² over one node's components, or NaN if it has none. */
  meanSquare(innovations: Float64Array, node: number): number {
    let [total, count] = [0, 0];
    for (let at = this.offsets[node]; at < this.offsets[node + 1]; at += 2) {
      if (Number.isNaN(innovations[at])) continue;
      total += innovations[at] ** 2 + innovations[at + 1] ** 2;
      count++;
    }
    return total / count;
  }
}
