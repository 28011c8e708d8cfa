import { type CovarianceFactor, covarianceOf, factorCovariance } from "../algebra/cholesky.ts";
import { range } from "../algebra/complex-matrix.ts";
import { dot } from "../algebra/dot.ts";
import type { DualSensor } from "../model/dual-model.ts";
import { affine } from "../model/world.ts";

/** What is left of a number below this share of the terms that made it is rounding. */
const ROUNDING = 1e-12;
/** A reading that the model fixes exactly may miss by this share of its size and deviation. */
const ALLOWED_MISS = 1e-7;

/** A reading less its prediction, in the real dual. */
export interface Innovation {
  /** NaN where the reading is missing. */
  readonly values: Float64Array;
  /** Of all components, missing or not. */
  readonly covariance: Float64Array;
  /** The log of the Gaussian density of what is present, over the directions in which it can vary. */
  readonly logLikelihood: number;
}

const lengthOf = (vector: Float64Array) => Math.sqrt(dot(vector, vector));

/** Takes out of `vector` its parts along orthonormal `axes`, and returns them. The second pass removes the first's rounding. */
function removeParts(vector: Float64Array, axes: readonly Float64Array[]): number[] {
  const parts = axes.map(() => 0);
  for (let pass = 0; pass < 2; pass++) {
    axes.forEach((axis, at) => {
      const part = dot(vector, axis);
      parts[at] += part;
      for (let k = 0; k < vector.length; k++) vector[k] -= part * axis[k];
    });
  }
  return parts;
}

/** The log of the volume that independent vectors span. */
function logVolume(vectors: readonly Float64Array[]): number {
  const axes: Float64Array[] = [];
  let total = 0;
  for (const vector of vectors) {
    removeParts(vector, axes);
    const length = lengthOf(vector);
    axes.push(vector.map((value) => value / length));
    total += Math.log(length);
  }
  return total;
}

/** Sets one sensor's readings against beliefs. It works on square roots, so a vague prior cannot round the noise away. */
export class InnovationMeter {
  private readonly observation: Float64Array;
  private readonly offset: Float64Array;
  private readonly noise: CovarianceFactor;

  constructor({ H, offset, R }: DualSensor) {
    this.observation = H;
    this.offset = offset;
    this.noise = factorCovariance(R, offset.length);
  }

  /** `factor` is the square S whose S Sᵀ is the covariance of the estimate's error. */
  measure(estimate: Float64Array, factor: Float64Array, readings: Float64Array): Innovation {
    const { observation, noise } = this;
    const n = estimate.length;
    const predicted = affine(observation, estimate, this.offset);
    const values = readings.map((value, row) => value - predicted[row]);
    // Row by row, [H S, G]: how each innovation depends on independent unit normals.
    const width = n + noise.rank;
    const root = new Float64Array(values.length * width);
    const deviations = range(n).map((i) => lengthOf(factor.subarray((i & ~1) * n, ((i & ~1) + 2) * n)));
    const scales = range(values.length).map((row) => {
      let state = 0;
      let size = Math.abs(this.offset[row]);
      for (let i = 0; i < n; i++) {
        const weight = observation[row * n + i];
        for (let j = 0; j < n; j++) root[row * width + j] += weight * factor[i * n + j];
        state += Math.abs(weight) * deviations[i];
        size += Math.abs(weight) * Math.hypot(estimate[i], estimate[i ^ 1]);
      }
      root.set(noise.factor.subarray(row * noise.rank, (row + 1) * noise.rank), row * width + n);
      const pair = (row & ~1) * noise.rank;
      return { state, size, noise: lengthOf(noise.factor.subarray(pair, pair + 2 * noise.rank)) };
    });
    const covariance = covarianceOf({ factor: root, size: values.length, rank: width });

    const axes: Float64Array[] = [];
    const normals: number[] = [];
    const triangle: number[][] = [];
    for (const row of range(values.length).filter((at) => !Number.isNaN(values[at]))) {
      const rest = root.subarray(row * width, (row + 1) * width);
      const scale = scales[row];
      const parts = removeParts(rest, axes);
      const surprise = parts.reduce((left, part, at) => left - part * normals[at], values[row]);
      if (
        lengthOf(rest.subarray(0, n)) > ROUNDING * scale.state ||
        lengthOf(rest.subarray(n)) > ROUNDING * scale.noise
      ) {
        const length = lengthOf(rest);
        axes.push(rest.map((value) => value / length));
        normals.push(surprise / length);
        parts.push(length);
      } else if (Math.abs(surprise) > ALLOWED_MISS * (scale.size + scale.noise + Math.abs(readings[row]))) {
        return { values, covariance, logLikelihood: Number.NEGATIVE_INFINITY };
      }
      triangle.push(parts);
    }
    const logDeviation =
      triangle.length === axes.length
        ? triangle.reduce((total, parts, at) => total + Math.log(parts[at]), 0)
        : logVolume(axes.map((_, at) => Float64Array.from(triangle, (parts) => parts[at] ?? 0)));
    const logDensity = normals.reduce((total, normal) => total - (normal * normal + Math.log(2 * Math.PI)) / 2, 0);
    return { values, covariance, logLikelihood: logDensity - logDeviation };
  }
}
