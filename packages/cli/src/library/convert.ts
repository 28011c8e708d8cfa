import { type ComplexMatrix, entryOf, InputError, range } from "@dackf/estimation";
import { checked, matrixSchema, namedSource, vectorSchema } from "@dackf/topology";
import type { Matrix, MatrixLike, Vector, VectorLike } from "./types.ts";

export function matrixFrom(name: string, value: MatrixLike): ComplexMatrix {
  return checked(matrixSchema, value, namedSource(name));
}

export function vectorFrom(name: string, value: VectorLike): ComplexMatrix {
  return checked(vectorSchema, value, namedSource(name));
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
