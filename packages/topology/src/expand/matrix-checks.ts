import { type Complex, type ComplexMatrix, entryOf, factorMoments, scaled, zeros } from "@dackf/estimation";
import { formatComplex } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/document.ts";

/** A value, and where in the file it was given. */
export interface Placed<Value> {
  readonly value: Value;
  readonly path: Path;
}

export type PlacedFields<Spec> = { readonly [Key in keyof Spec]?: Placed<NonNullable<Spec[Key]>> };

export function placed<Spec extends object>(spec: Spec | undefined, path: Path): PlacedFields<Spec> {
  const fields: Record<string, Placed<unknown>> = {};
  for (const [key, value] of Object.entries(spec ?? {}))
    if (value !== undefined) fields[key] = { value, path: [...path, key] };
  return fields as PlacedFields<Spec>;
}

/** The matrix if it has this shape, or zeros if none was given. `reason` says why it must. */
export function shaped(
  source: Source,
  given: Placed<ComplexMatrix> | undefined,
  rows: number,
  cols: number,
  reason: string,
): ComplexMatrix {
  if (!given) return zeros(rows, cols);
  const { value, path } = given;
  if (value.rows !== rows || value.cols !== cols) {
    fail(source, path, `this is ${value.rows}×${value.cols}, but must be ${rows}×${cols}, since ${reason}`);
  }
  return value;
}

/** η exp(jφ), with the rounding of a quarter turn taken out, so that a real signal stays exactly real. */
export function improprietyFactor(noncircularity = 0, phase = 0): Complex {
  const snapped = (value: number) => (Math.abs(value) < 1e-15 ? 0 : value);
  return { re: noncircularity * snapped(Math.cos(phase)), im: noncircularity * snapped(Math.sin(phase)) };
}

export function pseudocovarianceOf(covariance: ComplexMatrix, noncircularity?: number, phase?: number): ComplexMatrix {
  return scaled(covariance, improprietyFactor(noncircularity, phase));
}

const SYMMETRY_TOLERANCE = 1e-9;

/** Refuses moments that no noise can have. */
export function checkMoments(
  source: Source,
  covariance: Placed<ComplexMatrix>,
  pseudocovariance: Placed<ComplexMatrix>,
): void {
  const R = covariance.value;
  const U = pseudocovariance.value;
  const variance = (at: number) => entryOf(R, at, at).re;
  const show = (matrix: ComplexMatrix, row: number, col: number) =>
    `entry (${row + 1}, ${col + 1}) is ${formatComplex(entryOf(matrix, row, col))}`;
  for (let row = 0; row < R.rows; row++) {
    if (variance(row) < 0) fail(source, covariance.path, `a variance cannot be negative, but ${show(R, row, row)}`);
    for (let col = 0; col <= row; col++) {
      const tolerance = SYMMETRY_TOLERANCE * Math.sqrt(variance(row) * variance(col));
      const differs = (matrix: ComplexMatrix, sign: number) => {
        const [a, b] = [entryOf(matrix, row, col), entryOf(matrix, col, row)];
        return Math.hypot(a.re - b.re, a.im - sign * b.im) > tolerance;
      };
      if (differs(R, -1)) {
        const detail =
          row === col
            ? `${show(R, row, row)}, which is not real`
            : `${show(R, col, row)} and ${show(R, row, col)}, not its conjugate`;
        fail(source, covariance.path, `a covariance must be Hermitian, but ${detail}`);
      }
      if (differs(U, 1))
        fail(
          source,
          pseudocovariance.path,
          `a pseudocovariance must be symmetric, but ${show(U, col, row)} and ${show(U, row, col)}`,
        );
    }
  }
  if (factorMoments(R, U).isCovariance) return;
  if (!factorMoments(R, zeros(R.rows, R.cols)).isCovariance) {
    fail(
      source,
      covariance.path,
      "a covariance must be positive semi-definite, but this one's off-diagonal entries are too large for its variances. If it is meant to be singular, give more digits",
    );
  }
  for (let row = 0; row < R.rows; row++) {
    const size = Math.hypot(entryOf(U, row, row).re, entryOf(U, row, row).im);
    if (size > variance(row)) {
      fail(
        source,
        pseudocovariance.path,
        `a pseudovariance cannot be larger than its variance, but its size is ${size} and the variance is ${variance(row)}`,
      );
    }
  }
  fail(
    source,
    pseudocovariance.path,
    "no noise has this covariance and pseudocovariance: their augmented matrix is not positive semi-definite. Make the pseudocovariance smaller",
  );
}
