import { byComponent, range } from "@dackf/estimation";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Moments } from "../theory/moments.ts";

/** One node's choice in one round: the second moments of its neighbourhood's errors, and their scalar weights. */
export class Neighbourhood {
  private readonly moments: Matrix;
  private readonly scalar: Matrix;

  constructor(
    all: Moments,
    firstRows: readonly number[],
    weights: readonly number[],
    private readonly n: number,
  ) {
    const rows = firstRows.flatMap((first) => range(n).map((i) => first + i));
    this.moments = new Matrix(rows.map((a) => rows.map((b) => (all.at(a, b) + all.at(b, a)) / 2)));
    this.scalar = new Matrix(
      range(n).map((i) => rows.map((_, col) => (col % n === i ? weights[Math.floor(col / n)] : 0))),
    );
  }

  /** The W_k that sum to I and minimise E|Σ W_k e_k|², with the ridge. */
  best(ridge: number): number[] {
    const { moments, scalar, n } = this;
    const size = moments.rows;
    // Write W = scalar + Δ. Then Σ Δ_k = 0, so Δ sees only each error's difference from the mean error.
    const centred = (matrix: Matrix) => {
      const result = matrix.clone();
      for (let row = 0; row < result.rows; row++) {
        for (let i = 0; i < n; i++) {
          let mean = 0;
          for (let col = i; col < size; col += n) mean += (matrix.get(row, col) * n) / size;
          for (let col = i; col < size; col += n) result.set(row, col, matrix.get(row, col) - mean);
        }
      }
      return result;
    };
    const spread = centred(centred(moments).transpose());
    const system = Matrix.add(spread, spread.transpose()).div(2);
    const scales = this.componentErrors(scalar);
    for (let row = 0; row < size; row++) {
      const own = moments.get(row, row) + moments.get(row ^ 1, row ^ 1);
      system.set(row, row, system.get(row, row) + (ridge * Math.max(own, scales[(row % n) >> 1]) || 1));
    }
    const factor = new CholeskyDecomposition(system);
    if (!factor.isPositiveDefinite()) return this.flat(scalar);
    return this.flat(Matrix.sub(scalar, centred(factor.solve(centred(scalar.mmul(moments)).transpose()).transpose())));
  }

  /** The combined error as a share of what the scalar weights give, averaged over the components. */
  cost(matrices: readonly number[] | undefined): number {
    if (!matrices) return 1;
    const { n, scalar } = this;
    const weights = new Matrix(
      range(n).map((i) => range(scalar.columns).map((col) => matrices[(Math.floor(col / n) * n + i) * n + (col % n)])),
    );
    const plain = this.componentErrors(scalar);
    return (
      this.componentErrors(weights).reduce((total, error, c) => total + (plain[c] > 0 ? error / plain[c] : 1), 0) /
      plain.length
    );
  }

  private componentErrors(weights: Matrix): number[] {
    return byComponent(weights.mmul(this.moments).mul(weights).sum("row"));
  }

  private flat(weights: Matrix): number[] {
    const { n } = this;
    return range(weights.columns / n).flatMap((member) =>
      range(n * n).map((at) => weights.get(Math.floor(at / n), member * n + (at % n)) + 0),
    );
  }
}
