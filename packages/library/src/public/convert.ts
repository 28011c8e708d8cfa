import { inspect } from "node:util";
import { type ComplexMatrix, dualVector, entryOf, InputError, range } from "@dackf/estimation";
import { suggestion } from "@dackf/formats";
import { checked, matrixSchema, namedSource, vectorSchema } from "@dackf/topology";
import type { Complex, ComplexLike, Matrix, MatrixLike, Vector, VectorLike } from "./types.ts";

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
  const vector = new Array<Complex>(dual.length / 2);
  for (let at = 0; at < vector.length; at++) vector[at] = { re: dual[2 * at], im: dual[2 * at + 1] };
  return vector;
}

/** A missing component is NaN in the real dual, and null to the user. */
export function toReading(dual: ArrayLike<number>, start = 0, end = dual.length): (Complex | null)[] {
  const reading = new Array<Complex | null>((end - start) / 2);
  for (let at = start; at < end; at += 2)
    reading[(at - start) / 2] = Number.isNaN(dual[at]) ? null : { re: dual[at], im: dual[at + 1] };
  return reading;
}

function looksMissing(value: unknown): boolean {
  if (typeof value === "string") return /^\s*(nan|na|n\/a|null)?\s*$/i.test(value);
  if (typeof value === "object" && value !== null) return Object.values(value).some(Number.isNaN);
  return value === undefined || Number.isNaN(value);
}

/** Undoes `toReading`, for a sensor of `size` components. */
export function readingFrom(reading: unknown, size: number): Float64Array {
  const given = reading === null ? new Array(size).fill(null) : listed(reading);
  const components: unknown[] = Array.isArray(given) ? Array.from(given) : [given];
  const odd = components.findIndex((value) => value !== null && looksMissing(value));
  if (odd >= 0) {
    throw new InputError(
      `the reading: ${components.length > 1 ? `component ${odd + 1}` : "this"} is ${inspect(components[odd])}, which is not a number. For a missing reading, give null`,
    );
  }
  const filled = vectorFrom(
    "the reading",
    components.map((value) => (value ?? 0) as ComplexLike),
  );
  return dualVector(expectShape("the reading", filled, size, 1)).map((value, at) =>
    components[at >> 1] === null ? Number.NaN : value,
  );
}

export function expectShape(name: string, matrix: ComplexMatrix, rows: number, cols: number): ComplexMatrix {
  if (matrix.rows === rows && matrix.cols === cols) return matrix;
  throw new InputError(`${name}: this is ${matrix.rows}×${matrix.cols}, but must be ${rows}×${cols}`);
}

/** A typed array as a plain one. Anything else stays as it is. */
function listed<Value>(value: Value): Value | number[] {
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

export function expectWhole(name: string, value: number | undefined, least: number): void {
  if (value !== undefined && !(Number.isInteger(value) && value >= least))
    throw new InputError(`${name} must be a whole number of at least ${least}`);
}
