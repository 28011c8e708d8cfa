import { type ComplexMatrix, entryOf, InputError, range } from "@dackf/estimation";
import { suggestion } from "@dackf/formats";
import { checked, matrixSchema, namedSource, vectorSchema } from "@dackf/topology";
import type { Matrix, MatrixLike, Vector, VectorLike } from "./types.ts";

export function matrixFrom(name: string, value: MatrixLike): ComplexMatrix {
  return checked(matrixSchema, Array.isArray(value) ? value.map(listed) : listed(value), namedSource(name));
}

export function vectorFrom(name: string, value: VectorLike): ComplexMatrix {
  return checked(vectorSchema, listed(value), namedSource(name));
}

export function toMatrix(matrix: ComplexMatrix): Matrix {
  return range(matrix.rows).map((row) => range(matrix.cols).map((col) => entryOf(matrix, row, col)));
}

export function toVector(dual: ArrayLike<number>): Vector {
  return range(dual.length / 2).map((at) => ({ re: dual[2 * at], im: dual[2 * at + 1] }));
}

export function expectShape(name: string, matrix: ComplexMatrix, rows: number, cols: number): ComplexMatrix {
  if (matrix.rows === rows && matrix.cols === cols) return matrix;
  throw new InputError(`${name}: this is ${matrix.rows}×${matrix.cols}, but must be ${rows}×${cols}`);
}

/** A typed array as a plain one. Anything else stays as it is. */
export function listed<Value>(value: Value): Value | number[] {
  return ArrayBuffer.isView(value) ? Array.from(value as unknown as Float64Array) : value;
}

/** Plain JavaScript has no compiler to catch a misspelt key, which would silently count as left out. */
export function expectKeys<Value extends object>(
  name: string,
  value: Value,
  keys: readonly (keyof Value & string)[],
): void {
  if (typeof value !== "object" || value === null)
    throw new InputError(`${name} must be an object with keys among ${keys.join(", ")}`);
  const unknown = Object.keys(value).find((key) => !(keys as readonly string[]).includes(key));
  if (unknown !== undefined) throw new InputError(`${name}: unknown key "${unknown}". ${suggestion(unknown, keys)}`);
}
