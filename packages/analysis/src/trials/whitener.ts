import type { Belief } from "@dackf/algorithms";
import { pivotedCholesky } from "@dackf/estimation";

/** A direction in which a filter claims to have no error gets this deviation, on a unit scale. Any real error there then shows. */
const CERTAIN = 3e-7;
/** A component's variance below this share of the largest is rounding. */
const NO_VARIANCE = 1e-24;
/** No pivot is below this share of the variances beside it. */
const WELL_CONDITIONED = 1e-8;

/** Turns an error e into w, with wᵀw = eᵀP⁻¹e. Over P's rank, that is the normalised estimation error squared, or NEES. */
export class Whitener {
  rank = 0;
  private readonly factor: Float64Array;
  private readonly scales: Float64Array;
  private readonly order: Int32Array;
  private readonly whitened: Float64Array;

  constructor(readonly n: number) {
    this.factor = new Float64Array(n * n);
    this.scales = new Float64Array(n);
    this.order = new Int32Array(n);
    this.whitened = new Float64Array(n);
  }

  /** Takes P. If `rank` is then 0, the filter claims no error at all, and has no NEES. */
  set(covariance: Float64Array): this {
    const { n, factor, scales } = this;
    const varianceOf = (i: number) => covariance[(i & ~1) * (n + 1)] + covariance[(i | 1) * (n + 1)];
    let largest = 0;
    for (let i = 0; i < n; i += 2) largest = Math.max(largest, varianceOf(i));
    for (let i = 0; i < n; i += 2)
      scales[i] = scales[i + 1] = 1 / Math.sqrt(varianceOf(i) > NO_VARIANCE * largest ? varianceOf(i) : largest);
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) factor[i * n + j] = covariance[i * n + j] * scales[i] * scales[j];
    this.rank = largest > 0 ? pivotedCholesky(factor, n, this.order) : 0;
    return this;
  }

  /** The NEES of one estimate, or NaN if it claims no error at all. A well-conditioned P needs no pivoting, which costs more than the sums. */
  neesOf(truth: ArrayLike<number>, { estimate, covariance: P }: Belief): number {
    const { n, factor: L, whitened, scales: inverses } = this;
    let squares = 0;
    for (let i = 0; i < n; i++) {
      let error = truth[i] - estimate[i];
      let pivot = P[i * (n + 1)];
      for (let j = 0; j < i; j++) {
        let entry = P[i * n + j];
        for (let k = 0; k < j; k++) entry -= L[i * n + k] * L[j * n + k];
        entry *= inverses[j];
        L[i * n + j] = entry;
        pivot -= entry * entry;
        error -= entry * whitened[j];
      }
      if (
        !(
          pivot > WELL_CONDITIONED * (P[0] + P[n + 1] + P[i * (n + 1)] + P[(i ^ 1) * (n + 1)]) &&
          P[0] > WELL_CONDITIONED * pivot
        )
      ) {
        const { rank } = this.set(P);
        return (
          this.apply((at) => truth[at] - estimate[at]).reduce((total, part) => total + part * part, 0) /
          (rank || Number.NaN)
        );
      }
      inverses[i] = 1 / Math.sqrt(pivot);
      whitened[i] = error * inverses[i];
      squares += whitened[i] * whitened[i];
    }
    return squares / n;
  }

  /** The result lasts until the next call. */
  apply(errorAt: (part: number) => number): Float64Array {
    const { n, factor, scales, order, rank, whitened } = this;
    for (let i = 0; i < n; i++) {
      let rest = errorAt(order[i]) * scales[order[i]];
      for (let j = 0; j < i && j < rank; j++) rest -= factor[i * n + j] * whitened[j];
      whitened[i] = rest / (i < rank ? factor[i * n + i] : CERTAIN);
    }
    return whitened;
  }
}
