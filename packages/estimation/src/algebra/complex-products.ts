import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { type ComplexMatrix, complexMatrix, scaled, sum } from "./complex-matrix.ts";

/** [[Re, −Im], [Im, Re]] multiplies, inverts and has eigenvalues as the complex matrix does. */
function embedded({ rows, cols, re, im }: ComplexMatrix): Matrix {
  const real = new Matrix(2 * rows, 2 * cols);
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      const at = row * cols + col;
      real.set(row, col, re[at]).set(rows + row, cols + col, re[at]);
      real.set(rows + row, col, im[at]).set(row, cols + col, -im[at]);
    }
  }
  return real;
}

function unembedded(real: Matrix): ComplexMatrix {
  const rows = real.rows / 2;
  return complexMatrix(rows, real.columns / 2, (row, col) => ({
    re: real.get(row, col),
    im: real.get(rows + row, col),
  }));
}

export function product(first: ComplexMatrix, ...rest: ComplexMatrix[]): ComplexMatrix {
  let result = embedded(first);
  for (const next of rest) {
    // ml-matrix does not check this.
    if (result.columns !== 2 * next.rows) {
      throw new RangeError(`cannot multiply ${result.rows / 2}×${result.columns / 2} by ${next.rows}×${next.cols}`);
    }
    result = result.mmul(embedded(next));
  }
  return unembedded(result);
}

export function difference(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return sum(a, scaled(b, { re: -1, im: 0 }));
}

/** X with A X = B, for an invertible A. */
export function solved(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return unembedded(solve(embedded(a), embedded(b)));
}

export interface PseudoInverse {
  readonly inverse: ComplexMatrix;
  readonly rank: number;
  /** The largest eigenvalue over the smallest one that was kept. */
  readonly condition: number;
}

const NEGLIGIBLE_EIGENVALUE = 1e-13;

/** The pseudo-inverse of a covariance. Rank is decided after scaling to a unit diagonal, so units do not matter. */
export function covariancePseudoInverse(covariance: ComplexMatrix): PseudoInverse {
  const real = embedded(covariance);
  // The eigendecomposition can hang on NaN. Passing it on lets the caller report the overflow.
  if (!Number.isFinite(real.sum())) {
    return { inverse: scaled(covariance, { re: Number.NaN, im: 0 }), rank: covariance.rows, condition: 1 };
  }
  const scales = real.diag().map((variance) => (variance > 0 ? 1 / Math.sqrt(variance) : 0));
  real.mulRowVector(scales).mulColumnVector(scales);
  const eigen = new EigenvalueDecomposition(Matrix.add(real, real.transpose()).div(2), { assumeSymmetric: true });
  const largest = Math.max(...eigen.realEigenvalues);
  const isKept = (value: number) => value > NEGLIGIBLE_EIGENVALUE * largest;
  const kept = eigen.realEigenvalues.filter(isKept);
  const vectors = eigen.eigenvectorMatrix.mulColumnVector(scales);
  const reciprocals = eigen.realEigenvalues.map((value) => (isKept(value) ? 1 / value : 0));
  return {
    inverse: unembedded(vectors.clone().mulRowVector(reciprocals).mmul(vectors.transpose())),
    rank: Math.round(kept.length / 2),
    condition: kept.length > 0 ? largest / Math.min(...kept) : 1,
  };
}
