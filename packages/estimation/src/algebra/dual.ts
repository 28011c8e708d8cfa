// The real dual. A complex vector becomes (re₁, im₁, re₂, im₂, …), so each component is one pair of
// neighbouring numbers, and matrices are flat and row by row.
import { type ComplexMatrix, complexMatrix, range } from "./complex-matrix.ts";

export function dualVector({ re, im }: ComplexMatrix): Float64Array {
  const dual = new Float64Array(2 * re.length);
  for (let at = 0; at < re.length; at++) {
    dual[2 * at] = re[at];
    dual[2 * at + 1] = im[at];
  }
  return dual;
}

export function vectorFromDual(dual: ArrayLike<number>): ComplexMatrix {
  return complexMatrix(dual.length / 2, 1, (row) => ({ re: dual[2 * row], im: dual[2 * row + 1] }));
}

/** The real matrix of x ↦ direct x + conjugate x*. */
export function dualMap(direct: ComplexMatrix, conjugate: ComplexMatrix): Float64Array {
  const { rows, cols } = direct;
  const dual = new Float64Array(4 * rows * cols);
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      const at = row * cols + col;
      const top = 4 * row * cols + 2 * col;
      const bottom = top + 2 * cols;
      dual[top] = direct.re[at] + conjugate.re[at];
      dual[top + 1] = conjugate.im[at] - direct.im[at];
      dual[bottom] = direct.im[at] + conjugate.im[at];
      dual[bottom + 1] = direct.re[at] - conjugate.re[at];
    }
  }
  return dual;
}

/** Undoes `dualMap`; `rows` and `cols` count complex components. */
export function mapFromDual(dual: ArrayLike<number>, rows: number, cols: number): [ComplexMatrix, ComplexMatrix] {
  const part = (sign: 1 | -1) =>
    complexMatrix(rows, cols, (row, col) => {
      const top = 4 * row * cols + 2 * col;
      const bottom = top + 2 * cols;
      return { re: (dual[top] + sign * dual[bottom + 1]) / 2, im: (dual[bottom] - sign * dual[top + 1]) / 2 };
    });
  return [part(1), part(-1)];
}

/** The covariance of the real and imaginary parts, given E{z zᴴ} and E{z zᵀ}. */
export function dualCovariance(covariance: ComplexMatrix, pseudocovariance: ComplexMatrix): Float64Array {
  const dual = dualMap(covariance, pseudocovariance);
  for (let at = 0; at < dual.length; at++) dual[at] /= 2;
  return dual;
}

/** Undoes `dualCovariance`; `size` counts complex components. */
export function covarianceFromDual(dual: ArrayLike<number>, size: number): [ComplexMatrix, ComplexMatrix] {
  return mapFromDual(
    Float64Array.from(dual, (value) => 2 * value),
    size,
    size,
  );
}

/** The diagonal of a covariance in the real dual. */
export function partVariances(covariance: Float64Array): number[] {
  const n = Math.sqrt(covariance.length);
  return range(n).map((at) => covariance[at * (n + 1)]);
}

/** For each complex component, the sum of its two parts' values. */
export function byComponent(byPart: readonly number[]): number[] {
  return range(byPart.length / 2).map((c) => byPart[2 * c] + byPart[2 * c + 1]);
}
