import {
  adjoint,
  type Complex,
  type ComplexMatrix,
  entryOf,
  factorMoments,
  isRealNoise,
  type NoiseMoments,
  scaled,
  sum,
  transposed,
  zeros,
} from "@dackf/estimation";
import { formatComplex } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import { leastRidge, SINGLE_PRECISION, withRidge } from "./rounding.ts";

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

/** An asymmetry below this is harmless, and is left as it is. */
const HARMLESS_ASYMMETRY = 1e-9;

/** Refuses moments that are not symmetric, and evens out those that only rounding keeps from it. */
function symmetric(
  source: Source,
  covariance: Placed<ComplexMatrix>,
  pseudocovariance: Placed<ComplexMatrix>,
): NoiseMoments {
  const R = covariance.value;
  const U = pseudocovariance.value;
  const variance = (at: number) => entryOf(R, at, at).re;
  const show = (matrix: ComplexMatrix, row: number, col: number) =>
    `entry (${row + 1}, ${col + 1}) is ${formatComplex(entryOf(matrix, row, col))}`;
  let isUneven = false;
  for (let row = 0; row < R.rows; row++) {
    if (variance(row) < 0) fail(source, covariance.path, `a variance cannot be negative, but ${show(R, row, row)}`);
    for (let col = 0; col <= row; col++) {
      const scale = Math.sqrt(variance(row) * variance(col));
      const differs = (matrix: ComplexMatrix, sign: number) => {
        const [a, b] = [entryOf(matrix, row, col), entryOf(matrix, col, row)];
        const gap = Math.hypot(a.re - b.re, a.im - sign * b.im);
        isUneven ||= gap > HARMLESS_ASYMMETRY * scale;
        return gap > SINGLE_PRECISION * scale;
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
  const mean = (a: ComplexMatrix, b: ComplexMatrix) => scaled(sum(a, b), { re: 0.5, im: 0 });
  return isUneven ? { R: mean(R, adjoint(R)), U: mean(U, transposed(U)) } : { R, U };
}

function mended(moments: NoiseMoments): NoiseMoments | undefined {
  const grown = (ridge: number) => withRidge(moments, ridge, isRealNoise(moments));
  const ridge = leastRidge(moments.R.rows, (tried) => {
    const { R, U } = grown(tried);
    return factorMoments(R, U).isCovariance;
  });
  return ridge === undefined ? undefined : grown(ridge);
}

/** Refuses moments that no noise can have. It mends those that only rounding has spoilt, and returns others as they are. */
export function checkedMoments(
  source: Source,
  covariance: Placed<ComplexMatrix>,
  pseudocovariance: Placed<ComplexMatrix>,
): NoiseMoments {
  const { R, U } = symmetric(source, covariance, pseudocovariance);
  const possible = mended({ R, U });
  if (possible) return possible;
  const variance = (at: number) => entryOf(R, at, at).re;
  if (!mended({ R, U: zeros(R.rows, R.cols) })) {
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
