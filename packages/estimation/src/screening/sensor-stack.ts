import { dot, dotOfRuns } from "../algebra/dot.ts";
import type { DualSensor } from "../model/dual-model.ts";
import { QuadraticForm } from "./quadratic-form.ts";

/** A pivot below this share of its reading's variance is rounding. */
const NEGLIGIBLE_VARIANCE = 1e-13;

/** The sensors that one filter can hear, one above another in the real dual: y = H x + offset + v. */
export class SensorStack {
  readonly H: Float64Array;
  readonly offset: Float64Array;
  readonly R: Float64Array;
  readonly stateLength: number;
  readonly width: number;
  readonly count: number;
  /** The most numbers in one sensor's reading. */
  readonly widest: number;
  /** The result of the last `innovationDistance`. */
  readonly form: QuadraticForm;
  private readonly rows: Int32Array;
  private readonly spread: Float64Array;

  /** `offsets` say where each sensor's rows start, and end. */
  constructor(
    readonly source: DualSensor,
    readonly offsets: readonly number[],
  ) {
    this.H = source.H;
    this.offset = source.offset;
    this.R = source.R;
    this.stateLength = source.stateLength;
    this.count = offsets.length - 1;
    this.width = offsets[this.count];
    this.widest = offsets.reduce((most, end, at) => Math.max(most, end - (offsets[at - 1] ?? end)), 0);
    this.form = new QuadraticForm(this.widest);
    this.rows = new Int32Array(this.widest);
    this.spread = new Float64Array(this.stateLength);
  }

  /** y − H x − offset, which is NaN where a reading is missing. */
  residuals(readings: Float64Array, estimate: ArrayLike<number>, into: Float64Array): Float64Array {
    const { H, offset, stateLength: n } = this;
    for (let row = 0; row < this.width; row++) {
      let rest = readings[row] - offset[row];
      for (let col = 0; col < n; col += 2)
        rest -= H[row * n + col] * estimate[col] + H[row * n + col + 1] * estimate[col + 1];
      into[row] = rest;
    }
    return into;
  }

  /**
   * Takes out of residuals, in place, the error of the state that the `used` ones show. P is that error's covariance, or more.
   * It treats their noises as independent, which serves where the result need only be near the best.
   */
  withoutCommonError(residuals: Float64Array, used: Float64Array, P: Float64Array): void {
    const { H, R, stateLength: n, width, spread } = this;
    for (let row = 0; row < width; row++) {
      if (Number.isNaN(used[row] + residuals[row])) continue;
      for (let i = 0; i < n; i++) spread[i] = dotOfRuns(P, i * n, H, row * n, n);
      const variance = R[row * (width + 1)] + dot(spread, H, row * n);
      if (!(variance > 0)) continue;
      const surprise = residuals[row] / variance;
      for (let other = 0; other < width; other++) residuals[other] -= surprise * dot(spread, H, other * n);
      for (let at = 0; at < P.length; at++) P[at] -= (spread[Math.floor(at / n)] * spread[at % n]) / variance;
    }
  }

  /** eᵀ (H P Hᵀ + R)⁺ e, over those of one sensor's residuals e that are present. */
  innovationDistance(sensor: number, residuals: Float64Array, P: Float64Array): number {
    const { H, R, stateLength: n, width, form, rows, spread } = this;
    let size = 0;
    for (let row = this.offsets[sensor]; row < this.offsets[sensor + 1]; row++)
      if (!Number.isNaN(residuals[row])) rows[size++] = row;
    for (let i = 0; i < size; i++) {
      const row = rows[i];
      for (let j = 0; j < n; j++) spread[j] = 0;
      for (let k = 0; k < n; k++) {
        const entry = H[row * n + k];
        if (entry !== 0) for (let j = 0; j < n; j++) spread[j] += entry * P[k * n + j];
      }
      for (let j = 0; j <= i; j++) {
        let entry = R[row * width + rows[j]];
        for (let k = 0; k < n; k++) entry += spread[k] * H[rows[j] * n + k];
        form.matrix[i * size + j] = entry;
      }
      form.vector[i] = residuals[row];
    }
    for (let i = 0; i < size; i += 2) {
      const variance = form.matrix[i * size + i] + form.matrix[(i + 1) * size + i + 1];
      form.negligible[i] = form.negligible[i + 1] = NEGLIGIBLE_VARIANCE * variance;
    }
    return form.evaluate(size);
  }
}
