import type { Belief, DynamicsMatrices } from "@dackf/algorithms";
import type { Response } from "@dackf/estimation";

/** A sensor of position alone, with noise that is its own. */
export interface TangentSensor {
  readonly row: number;
  readonly response: Response;
  readonly precision: number;
}

/** F has ones on its diagonal and zeros below, as that of a position and its rates has. `rows` and `cols` list its other entries, from the top. */
export interface Kinematics extends DynamicsMatrices {
  readonly rows: Int32Array;
  readonly cols: Int32Array;
}

/** The extended Kalman filter for such sensors, in place, with the update's 2×2 inverse written out. */
export class TangentFilter implements Belief {
  readonly estimate: Float64Array;
  readonly covariance: Float64Array;
  private readonly work: Float64Array;
  private readonly slope = new Float64Array(2);
  private readonly place = new Float64Array(2);

  constructor(private readonly n: number) {
    this.estimate = new Float64Array(n);
    this.covariance = new Float64Array(n * n);
    this.work = new Float64Array(2 * n);
  }

  /** x = F x + input, and P = F P Fᵀ + Q. */
  predict({ F, input, Q, rows, cols }: Kinematics): void {
    const { n, estimate: x, covariance: P } = this;
    // Each row takes only from those below it, which are yet to change.
    for (let k = 0; k < rows.length; k++) {
      const entry = F[rows[k] * n + cols[k]];
      x[rows[k]] += entry * x[cols[k]];
      for (let to = rows[k] * n, from = cols[k] * n, end = to + n; to < end; ) P[to++] += entry * P[from++];
    }
    for (let k = 0; k < rows.length; k++) {
      const entry = F[rows[k] * n + cols[k]];
      for (let to = rows[k], from = cols[k]; to < P.length; to += n, from += n) P[to] += entry * P[from];
    }
    // The lower triangle will do, since the update fills in the rest.
    for (let i = 0; i < n; i++) {
      x[i] += input[i];
      for (let at = i * n; at <= i * n + i; at++) P[at] += Q[at];
    }
  }

  update(sensors: readonly TangentSensor[], readings: Float64Array): void {
    const { n, estimate: x, covariance: P, work, slope, place } = this;
    place[0] = x[0];
    place[1] = x[1];
    // U = Σ Hᵀ R⁻¹ H = [a b; b c], and Σ Hᵀ R⁻¹ e = [u v]
    let a = 0;
    let b = 0;
    let c = 0;
    let u = 0;
    let v = 0;
    for (let k = 0; k < sensors.length; k++) {
      const { row, response, precision } = sensors[k];
      if (Number.isNaN(readings[row])) continue;
      const miss = precision * response.residual(readings[row], response.readingOf(place));
      response.writeGradient(place, slope);
      a += precision * slope[0] * slope[0];
      b += precision * slope[0] * slope[1];
      c += precision * slope[1] * slope[1];
      u += slope[0] * miss;
      v += slope[1] * miss;
    }
    P[1] = P[n];
    // With C the first two columns of P: G = C (I + U C₁₂)⁻¹, x = x + G [u v], and P = P − G U Cᵀ, whose first two columns are G
    const m00 = 1 + a * P[0] + b * P[1];
    const m01 = a * P[1] + b * P[n + 1];
    const m10 = b * P[0] + c * P[1];
    const m11 = 1 + b * P[1] + c * P[n + 1];
    const scale = 1 / (m00 * m11 - m01 * m10);
    for (let i = 0; i < n; i++) {
      const first = P[i * n];
      const second = P[i * n + 1];
      work[2 * i] = first;
      work[2 * i + 1] = second;
      const g0 = (first * m11 - second * m10) * scale;
      const g1 = (second * m00 - first * m01) * scale;
      x[i] += g0 * u + g1 * v;
      P[i * n] = g0;
      P[i * n + 1] = g1;
      for (let j = 2; j <= i; j++)
        P[i * n + j] -= (g0 * a + g1 * b) * work[2 * j] + (g0 * b + g1 * c) * work[2 * j + 1];
    }
    for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) P[j * n + i] = P[i * n + j];
  }
}
