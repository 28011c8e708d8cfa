// Numbers, matrices and ids as people write them. Each is checked by hand, since a union's errors name no cause.

import { type Complex, type ComplexMatrix, complexMatrix, isInRange, LARGEST_VALUE } from "@dackf/estimation";
import { flawInId, parseAngle, parseComplex, parseReal, quoted, rounded } from "@dackf/formats";
import * as z from "zod";
import type { Path } from "../files/source.ts";
import { LIMITS } from "../limits.ts";

class Flaw extends Error {
  constructor(
    message: string,
    readonly path: Path = [],
  ) {
    super(message);
  }
}

/** A schema from a parser that throws a Flaw, and from the JSON Schema that editors should see. */
function parsedBy<Value>(parse: (input: unknown) => Value, forEditors: Record<string, unknown>) {
  return z
    .unknown()
    .meta(forEditors)
    .transform((input, context) => {
      try {
        if (input === undefined) throw new Flaw("this key is required");
        return parse(input);
      } catch (error) {
        if (!(error instanceof Flaw)) throw error;
        context.issues.push({ code: "custom", message: error.message, path: [...error.path], input });
        return z.NEVER;
      }
    });
}

export function describeValue(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return "a list";
  if (value === null) return "an empty value";
  return typeof value === "object" ? "a map" : String(value);
}

function complexFrom(input: unknown): Complex | undefined {
  if (typeof input === "number") return { re: input, im: 0 };
  if (typeof input === "string")
    return /^[+-]?\.?(nan|inf)/i.test(input) ? { re: Number.NaN, im: 0 } : parseComplex(input);
  if (typeof input !== "object" || input === null || Object.keys(input).length === 0) return undefined;
  const { re = 0, im = 0, ...others } = input as Record<string, unknown>;
  const [real, imaginary] = [re, im].map((part) => (typeof part === "string" ? parseReal(part) : part));
  return typeof real === "number" && typeof imaginary === "number" && Object.keys(others).length === 0
    ? { re: real, im: imaginary }
    : undefined;
}

function toComplex(input: unknown, path: Path): Complex {
  const value = complexFrom(input);
  if (!value) {
    const radians = typeof input === "string" ? parseAngle(input) : undefined;
    if (radians !== undefined)
      throw new Flaw(
        `this takes a plain number. For ${describeValue(input)} in radians, write ${rounded(radians, 6)}`,
        path,
      );
    const comma = typeof input === "string" && /\d,\d/.test(input) ? ", with a decimal point and not a comma" : "";
    throw new Flaw(`${describeValue(input)} is not a number. Write it as 3, "1+2j" or {re: 1, im: 2}${comma}`, path);
  }
  if (!Number.isFinite(value.re + value.im))
    throw new Flaw("NaN and infinity are not allowed: give a finite number", path);
  if (!isInRange(value.re) || !isInRange(value.im)) throw new Flaw(`the limit for a number is ${LARGEST_VALUE}`, path);
  return value;
}

/** A scalar is 1×1, and a flat list is one row. */
function toMatrix(input: unknown): ComplexMatrix {
  if (!Array.isArray(input)) return complexMatrix(1, 1, () => toComplex(input, []));
  if (input.flat().length === 0) throw new Flaw("the list is empty");
  if (!input.some(Array.isArray)) return complexMatrix(1, input.length, (_, col) => toComplex(input[col], [col]));
  input.forEach((row, at) => {
    if (!Array.isArray(row))
      throw new Flaw(`the matrix is ragged: row ${at + 1} is ${describeValue(row)}, not a list`, [at]);
    if (row.length !== input[0].length) {
      throw new Flaw(`the matrix is ragged: row 1 is 1×${input[0].length}, but row ${at + 1} is 1×${row.length}`, [at]);
    }
  });
  return complexMatrix(input.length, input[0].length, (row, col) => toComplex(input[row][col], [row, col]));
}

const complexForEditors = {
  anyOf: [
    { type: "number" },
    { type: "string" },
    { type: "object", properties: { re: { type: "number" }, im: { type: "number" } }, additionalProperties: false },
  ],
};
const listOf = (items: object) => ({ type: "array", items });
const MATRIX_FORMS = [complexForEditors, listOf(complexForEditors), listOf(listOf(complexForEditors))];

export const matrix = parsedBy(toMatrix, { id: "matrix", anyOf: MATRIX_FORMS });

/** One column, however it was written. */
export const vector = parsedBy(
  (input): ComplexMatrix => {
    const { rows, cols, re, im } = toMatrix(input);
    if (rows > 1 && cols > 1) throw new Flaw(`this is a ${rows}×${cols} matrix, but must be a list of numbers`);
    return { rows: rows * cols, cols: 1, re, im };
  },
  { id: "vector", anyOf: MATRIX_FORMS },
);

export const angle = parsedBy(
  (input) => {
    const radians = typeof input === "string" ? parseAngle(input) : input;
    if (typeof radians === "number" && Number.isFinite(radians)) return radians;
    throw new Flaw(`${describeValue(input)} is not an angle. Write radians, as 1.5 or "pi/2", or degrees, as "90deg"`);
  },
  { id: "angle", type: ["number", "string"] },
);

export type Id = string | number;

function toId(input: unknown, path: Path = []): Id {
  if (typeof input === "number" && Number.isFinite(input)) return input;
  if (typeof input !== "string") throw new Flaw(`an id is a number or text, not ${describeValue(input)}`, path);
  const flaw = flawInId(input);
  if (flaw) throw new Flaw(flaw, path);
  return input;
}

function toPair(input: unknown): [Id, Id] {
  if (!Array.isArray(input) || input.length !== 2) throw new Flaw("give a pair of ids, such as [1, 2]");
  return [toId(input[0], [0]), toId(input[1], [1])];
}

const idForEditors = { type: ["string", "number"] };
const pairForEditors = { ...listOf(idForEditors), minItems: 2, maxItems: 2 };

export const id = parsedBy(toId, { id: "id", ...idForEditors });
export const idPair = parsedBy(toPair, { id: "pair", ...pairForEditors });
export const idOrIds = parsedBy(
  (input) => (Array.isArray(input) ? input.map((one, at) => toId(one, [at])) : toId(input)),
  {
    id: "ids",
    anyOf: [idForEditors, listOf(idForEditors)],
  },
);
export const idPairOrAll = parsedBy((input) => (input === "all" ? input : toPair(input)), {
  anyOf: [pairForEditors, { const: "all" }],
});

export const step = z.int().min(1).max(LIMITS.steps);
export const share = z.number("give a share from 0 to 1, such as 0.1 for 10%").min(0).max(1);
export const milliseconds = z.number().min(0).max(LIMITS.durationMs);
/** Text of several lines, with plain line breaks and none at its end. */
export const lines = z
  .string()
  .max(10_000)
  .regex(/^[\P{Cc}\t\r\n]*$/u, "control characters are not allowed")
  .transform((given) =>
    given
      .replace(/\r\n?/g, "\n")
      .replaceAll("\t", " ")
      .replace(/(?<!\n)\n+$/, ""),
  );
export const text = z
  .string()
  .max(1000)
  .regex(/^\P{Cc}*$/u, "control characters are not allowed");
