// The best linear fit to a sensor over the spread of a belief, by the third-degree cubature rule: 2n points, x ± √n Sⱼ.
import type { Response } from "../sensors/response.ts";

/** A pivot below this share of its variance is rounding, so the belief has no spread that way. */
const NEGLIGIBLE_PIVOT = 1e-13;

export class CubaturePoints {
  /** Cholesky's S, with P = S Sᵀ. The column of a direction that is known exactly is zero. */
  private readonly root: Float64Array;
  private readonly point: Float64Array;

  constructor(private readonly n: number) {
    this.root = new Float64Array(n * n);
    this.point = new Float64Array(n);
  }

  spread(P: ArrayLike<number>): void {
    const { n, root } = this;
    for (let j = 0; j < n; j++) {
      for (let i = j; i < n; i++) {
        let rest = P[i * n + j];
        for (let k = 0; k < j; k++) rest -= root[i * n + k] * root[j * n + k];
        if (i === j) root[j * n + j] = rest > NEGLIGIBLE_PIVOT * P[j * n + j] ? Math.sqrt(rest) : 0;
        else root[i * n + j] = root[j * n + j] > 0 ? rest / root[j * n + j] : 0;
      }
    }
  }

  /**
   * Returns the reading's mean, and writes the fit's slopes into `H` from `start` on.
   * `misfit` gets n numbers, whose products with another sensor's sum to the covariance that the two fits leave over.
   */
  fit(response: Response, estimate: Float64Array, H: Float64Array, start: number, misfit: Float64Array): number {
    const { n, root } = this;
    const centre = response.readingOf(estimate);
    const radius = Math.sqrt(n);
    let mean = 0;
    for (let j = n - 1; j >= 0; j--) {
      // Residuals, so that the points of an angle stay together across ±π.
      const above = response.residual(response.readingOf(this.moved(estimate, j, radius)), centre);
      const below = response.residual(response.readingOf(this.moved(estimate, j, -radius)), centre);
      misfit[j] = (above + below) / 2;
      mean += misfit[j] / n;
      // H Sⱼ = (above − below) / 2√n, solved from the last column back
      let rest = (above - below) / (2 * radius);
      for (let i = j + 1; i < n; i++) rest -= H[start + i] * root[i * n + j];
      H[start + j] = root[j * n + j] > 0 ? rest / root[j * n + j] : 0;
    }
    for (let j = 0; j < n; j++) misfit[j] = (misfit[j] - mean) / radius;
    return centre + mean;
  }

  private moved(estimate: Float64Array, column: number, by: number): Float64Array {
    const { n, root, point } = this;
    for (let i = 0; i < n; i++) point[i] = estimate[i] + by * root[i * n + column];
    return point;
  }
}
