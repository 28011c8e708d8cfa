import {
  augmented,
  type ComplexMatrix,
  complexMatrix,
  covarianceFromDual,
  covariancePseudoInverse,
  dualCovariance,
  dualMap,
  dualVector,
  entryOf,
  fromBlocks,
  InputError,
  mapFromDual,
  product,
  range,
  submatrix,
  zeros,
} from "@dackf/estimation";
import { checkedMoments, namedSource } from "@dackf/topology";
import { expectKeys, expectShape, matrixFrom, toMatrix, toVector, vectorFrom } from "./convert.ts";
import type { Matrix, MatrixLike, Vector, VectorLike } from "./types.ts";

/** E{z zᴴ} and E{z zᵀ} of a centred vector z, or of two such vectors with each other. */
export interface Moments {
  readonly covariance: MatrixLike;
  /** Default: zero. */
  readonly pseudocovariance?: MatrixLike;
}

function pairFrom(
  names: readonly [string, string],
  first: MatrixLike,
  second: MatrixLike | undefined,
): [ComplexMatrix, ComplexMatrix] {
  const direct = matrixFrom(names[0], first);
  return [
    direct,
    second === undefined
      ? zeros(direct.rows, direct.cols)
      : expectShape(names[1], matrixFrom(names[1], second), direct.rows, direct.cols),
  ];
}

function momentsFrom(moments: Moments & { readonly mean?: unknown }, isSquare = true): [ComplexMatrix, ComplexMatrix] {
  expectKeys("the moments", moments, ["covariance", "pseudocovariance", "mean"]);
  const pair = pairFrom(["covariance", "pseudocovariance"], moments.covariance, moments.pseudocovariance);
  if (!isSquare) return pair;
  expectShape("covariance", pair[0], pair[0].rows, pair[0].rows);
  const { R, U } = checkedMoments(
    namedSource(""),
    { value: pair[0], path: ["covariance"] },
    { value: pair[1], path: ["pseudocovariance"] },
  );
  return [R, U];
}

/** The mean of some samples, and their moments about it, divided by their number. */
export function sampleMoments(samples: readonly VectorLike[]): {
  mean: Vector;
  covariance: Matrix;
  pseudocovariance: Matrix;
} {
  if (samples.length === 0) throw new InputError("there are no samples");
  const size = vectorFrom("sample 1", samples[0]).rows;
  const duals = samples.map((sample, at) =>
    dualVector(expectShape(`sample ${at + 1}`, vectorFrom(`sample ${at + 1}`, sample), size, 1)),
  );
  const average = (of: (dual: Float64Array) => number) =>
    duals.reduce((total, dual) => total + of(dual), 0) / duals.length;
  const mean = range(2 * size).map((i) => average((dual) => dual[i]));
  const real = mean.flatMap((a, i) => mean.map((b, j) => average((dual) => (dual[i] - a) * (dual[j] - b))));
  const [covariance, pseudocovariance] = covarianceFromDual(real, size).map(toMatrix);
  return { mean: toVector(mean), covariance, pseudocovariance };
}

/** [[R, P], [P*, R*]], the covariance of [z; z*]. */
export function augmentedCovariance(moments: Moments): Matrix {
  return toMatrix(augmented(...momentsFrom(moments)));
}

/** η = |E{z²}| / E{|z|²} of each component: 0 if it is proper, and 1 if it lies on a line. */
export function noncircularity(moments: Moments): number[] {
  const [R, P] = momentsFrom(moments);
  return range(R.rows).map(
    (at) => Math.hypot(entryOf(P, at, at).re, entryOf(P, at, at).im) / entryOf(R, at, at).re || 0,
  );
}

/** The B and C for which B x + C x* is the best estimate of y. `cross` has E{y xᴴ} and E{y xᵀ}, and `x` its own moments. */
export function widelyLinearEstimator(cross: Moments, x: Moments): { B: Matrix; C: Matrix } {
  const [own, [R, P]] = [momentsFrom(x), momentsFrom(cross, false)];
  const size = own[0].rows;
  expectShape("the cross-covariance", R, R.rows, size);
  const both = product(fromBlocks([[R, P]]), covariancePseudoInverse(augmented(...own)).inverse);
  const [B, C] = [0, size].map((first) =>
    toMatrix(
      submatrix(
        both,
        range(R.rows),
        range(size).map((col) => first + col),
      ),
    ),
  );
  return { B, C };
}

// The paper stacks all real parts above all imaginary ones. Inside dackf they alternate.
const alternating = (stacked: number, size: number) => 2 * (stacked % size) + Math.floor(stacked / size);

function stackedRows(dual: Float64Array, { rows, cols }: ComplexMatrix): number[][] {
  return range(2 * rows).map((row) =>
    range(2 * cols).map((col) => dual[alternating(row, rows) * 2 * cols + alternating(col, cols)] + 0),
  );
}

function fromStackedRows(real: readonly (readonly number[])[]): { dual: Float64Array; rows: number; cols: number } {
  const given = matrixFrom("the real matrix", real);
  if (given.rows % 2 !== 0 || given.cols % 2 !== 0)
    throw new InputError(`the real matrix is ${given.rows}×${given.cols}, but both must be even`);
  const [rows, cols] = [given.rows / 2, given.cols / 2];
  const dual = new Float64Array(given.re.length);
  for (const [at, value] of given.re.entries())
    dual[alternating(Math.floor(at / given.cols), rows) * given.cols + alternating(at % given.cols, cols)] = value;
  return { dual, rows, cols };
}

/** [Re z; Im z]. */
export function vectorToReal(z: VectorLike): number[] {
  const { re, im } = vectorFrom("the vector", z);
  return [...re, ...im];
}

export function vectorFromReal(real: readonly number[]): Vector {
  const size = real.length / 2;
  if (!Number.isInteger(size))
    throw new InputError(`the real vector has ${real.length} numbers, but must have an even number`);
  return toMatrix(complexMatrix(1, size, (_, at) => ({ re: real[at], im: real[size + at] })))[0];
}

/** The real matrix that does to [Re z; Im z] what F z + A z* does to z. */
export function mapToReal(F: MatrixLike, A?: MatrixLike): number[][] {
  const pair = pairFrom(["F", "A"], F, A);
  return stackedRows(dualMap(...pair), pair[0]);
}

export function mapFromReal(real: readonly (readonly number[])[]): { F: Matrix; A: Matrix } {
  const { dual, rows, cols } = fromStackedRows(real);
  const [F, A] = mapFromDual(dual, rows, cols).map(toMatrix);
  return { F, A };
}

/** The covariance of [Re z; Im z]. */
export function covarianceToReal(moments: Moments): number[][] {
  const pair = momentsFrom(moments);
  return stackedRows(dualCovariance(...pair), pair[0]);
}

export function covarianceFromReal(real: readonly (readonly number[])[]): {
  covariance: Matrix;
  pseudocovariance: Matrix;
} {
  const { dual, rows, cols } = fromStackedRows(real);
  if (rows !== cols) throw new InputError(`the real matrix is ${2 * rows}×${2 * cols}, but must be square`);
  const [covariance, pseudocovariance] = covarianceFromDual(dual, rows).map(toMatrix);
  return { covariance, pseudocovariance };
}
