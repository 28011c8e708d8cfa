import { type CovarianceFactor, covarianceOf, factorCovariance } from "../algebra/cholesky.ts";
import type { DualDynamics } from "../model/dual-model.ts";
import type { Decorrelated, MeasurementRows } from "./decorrelation.ts";
import { rotateRuns, sumOrZero, VANISHING } from "./rotations.ts";

/** A noiseless measurement whose spread is below this share of its terms' tells nothing new. */
const ALREADY_KNOWN = 1e-11;
const ORTHOGONAL = 1e-15;
const MAX_SWEEPS = 30;

/** Shared by every filter in the process, since none holds it between calls. */
let scratch = new Float64Array(0);

/**
 * M, held as S with M = S Sᵀ and changed only by rotations, so that it cannot become indefinite.
 * An update leaves behind scalar measurements [h, t] and their gains, for the filter to apply in order.
 */
export class SquareRootCovariance {
  /** S, n×n. */
  readonly factor: Float64Array;
  /** One row of n numbers for each measurement. */
  readonly gains: Float64Array;
  measurements = new Float64Array(0);
  measurementCount = 0;
  /** [F S, G], n×2n. An update borrows it for the exact rows' h S. */
  private readonly wide: Float64Array;
  private readonly spread: Float64Array;
  private readonly turn = new Float64Array(2);

  constructor(private readonly n: number) {
    this.factor = new Float64Array(n * n);
    this.gains = new Float64Array(2 * n * n);
    if (scratch.length < 2 * n * n) scratch = new Float64Array(2 * n * n);
    this.wide = scratch;
    this.spread = new Float64Array(n);
  }

  set(covariance: ArrayLike<number>): void {
    this.setFactor(factorCovariance(covariance, this.n));
  }

  setFactor({ factor, rank }: CovarianceFactor): void {
    const { n } = this;
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) this.factor[i * n + j] = j < rank ? factor[i * rank + j] : 0;
  }

  matrix(into?: Float64Array): Float64Array {
    return covarianceOf({ factor: this.factor, size: this.n, rank: this.n }, into);
  }

  /** M ← F M Fᵀ + G Gᵀ, by rotating [F S, G] into a lower triangle. */
  predict({ transition, drive }: DualDynamics): void {
    const { n, factor, wide } = this;
    const { rank, factor: noise } = drive;
    const width = n + rank;
    for (let i = 0; i < n; i++) {
      // Two columns at a time, since n is even and the loops cost more than the sums.
      for (let j = 0; j < n; j += 2) {
        let first = 0;
        let second = 0;
        for (let k = 0; k < n; k++) {
          first += transition[i * n + k] * factor[k * n + j];
          second += transition[i * n + k] * factor[k * n + j + 1];
        }
        wide[i * width + j] = first;
        wide[i * width + j + 1] = second;
      }
      for (let j = 0; j < rank; j++) wide[i * width + n + j] = noise[i * rank + j];
    }
    for (let i = 0; i < n; i++) {
      for (let j = i + 1; j < width; j++) {
        const extra = wide[i * width + j];
        if (Math.abs(extra) < VANISHING) continue;
        const diagonal = wide[i * width + i];
        const length = Math.sqrt(diagonal * diagonal + extra * extra);
        const cos = diagonal / length;
        const sin = extra / length;
        wide[i * width + i] = length;
        for (let below = (i + 1) * width; below < n * width; below += width) {
          const a = wide[below + i];
          const b = wide[below + j];
          wide[below + i] = cos * a + sin * b;
          wide[below + j] = cos * b - sin * a;
        }
      }
      for (let j = 0; j < n; j++) factor[i * n + j] = j <= i ? wide[i * width + j] : 0;
    }
  }

  update({ noisy, exact, hasExact }: Decorrelated): void {
    const { width } = noisy;
    if (this.measurements.length !== 2 * this.n * width) this.measurements = new Float64Array(2 * this.n * width);
    this.measurementCount = 0;
    if (hasExact) {
      this.append(exact);
      this.separate(width);
      for (let row = 0; row < this.measurementCount; row++) this.measure(row, width, 0);
    }
    const first = this.measurementCount;
    this.append(noisy);
    for (let row = first; row < this.measurementCount; row++) this.measure(row, width, 1);
  }

  private append({ values, width }: MeasurementRows): void {
    const { measurements } = this;
    for (let i = 0; i < this.n; i++) {
      if (values[i * width + i] === 0) continue;
      const at = this.measurementCount++ * width;
      for (let k = 0; k < width; k++) measurements[at + k] = values[i * width + k];
    }
  }

  /** Writes h S, for the measurement that starts at `at`. */
  private project(at: number, out: Float64Array, outAt: number): void {
    const { n, factor, measurements } = this;
    for (let j = 0; j < n; j += 2) {
      let first = 0;
      let second = 0;
      for (let i = 0; i < n; i++) {
        first += measurements[at + i] * factor[i * n + j];
        second += measurements[at + i] * factor[i * n + j + 1];
      }
      out[outAt + j] = first;
      out[outAt + j + 1] = second;
    }
  }

  /** Rotates [noise, h S; 0, S] into [deviation, 0; k, S′]. The gain is k / deviation. */
  private measure(row: number, width: number, noise: 0 | 1): void {
    const { n, factor, gains, spread } = this;
    this.project(row * width, spread, 0);
    const at = row * n;
    for (let i = 0; i < n; i++) gains[at + i] = 0;
    // The root also makes it a double from the start. Begun as an integer, it would be boxed at every turn.
    let deviation = Math.sqrt(noise);
    for (let j = n - 1; j >= 0; j--) {
      if (Math.abs(spread[j]) < VANISHING) continue;
      const length = Math.sqrt(deviation * deviation + spread[j] * spread[j]);
      const cos = deviation / length;
      const sin = spread[j] / length;
      deviation = length;
      for (let i = 0; i < n; i++) {
        const a = gains[at + i];
        const b = factor[i * n + j];
        gains[at + i] = cos * a + sin * b;
        factor[i * n + j] = noise === 0 ? sumOrZero(cos * b, -sin * a) : cos * b - sin * a;
      }
    }
    // An infinite deviation would zero the gain and hide the overflow.
    const scale = deviation === Number.POSITIVE_INFINITY ? Number.NaN : deviation > 0 ? 1 / deviation : 0;
    for (let i = 0; i < n; i++) gains[at + i] *= scale;
  }

  /**
   * Jacobi rotations make the noiseless measurements' innovations uncorrelated. Taking them one by one
   * then gives the pseudo-inverse's answer, even where they contradict what M claims to know.
   */
  private separate(width: number): void {
    const { n, wide, measurements, measurementCount: count, turn } = this;
    for (let row = 0; row < count; row++) this.project(row * width, wide, row * n);
    for (let sweep = 0, turned = true; turned && sweep < MAX_SWEEPS; sweep++) {
      turned = false;
      for (let a = 0; a < count; a++) {
        for (let b = a + 1; b < count; b++) {
          let overlap = 0;
          let first = 0;
          let second = 0;
          for (let j = 0; j < n; j++) {
            overlap += wide[a * n + j] * wide[b * n + j];
            first += wide[a * n + j] * wide[a * n + j];
            second += wide[b * n + j] * wide[b * n + j];
          }
          if (!(Math.abs(overlap) > ORTHOGONAL * Math.sqrt(first) * Math.sqrt(second))) continue;
          const cotangent = (first - second) / (2 * overlap);
          const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
          turn[0] = 1 / Math.sqrt(1 + tangent * tangent);
          turn[1] = tangent * turn[0];
          rotateRuns(wide, a * n, wide, b * n, n, turn);
          rotateRuns(measurements, a * width, measurements, b * width, width, turn);
          turned = true;
        }
      }
    }
    // Decide what is already known now, while S still has the size that the rounding in h S came from.
    for (let row = 0; row < count; row++) this.dropIfKnown(row * width, width);
  }

  private dropIfKnown(at: number, width: number): void {
    const { n, factor, measurements, spread } = this;
    this.project(at, spread, 0);
    let size = 0;
    let largestTerm = 0;
    let leading = 0;
    for (let i = 0; i < n; i++) {
      size += Math.abs(spread[i]);
      let deviation = 0;
      for (let j = 0; j < n; j++) deviation += Math.abs(factor[i * n + j]) + Math.abs(factor[(i ^ 1) * n + j]);
      const term = Math.abs(measurements[at + i]) * deviation;
      if (term > largestTerm) {
        largestTerm = term;
        leading = i;
      }
    }
    if (size > ALREADY_KNOWN * largestTerm) return;
    // Make h S zero again, or its rounding would build up over the steps until it passed for uncertainty.
    if (size > 0) for (let j = 0; j < n; j++) factor[leading * n + j] -= spread[j] / measurements[at + leading];
    measurements.fill(0, at, at + width);
  }
}
