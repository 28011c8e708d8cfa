import { type Innovation, InputError, LARGEST_VALUE } from "@dackf/estimation";
import { checked, namedSource } from "@dackf/topology";
import * as z from "zod";
import type { SavedFilter } from "./types.ts";

/** What a filter carries from call to call, in the real dual. */
export interface FilterState extends Pick<SavedFilter, "kind" | "steps"> {
  readonly estimate: Float64Array;
  /** The covariance's square root, since the covariance itself would not give back the same bits. */
  readonly factor: Float64Array;
  readonly last?: Innovation;
  readonly totalLogLikelihood: number;
}

// JSON has neither NaN nor infinity. Null stands for a missing component, and for the log of a density of zero.
const finiteOrNull = (value: number) => (Number.isFinite(value) ? value : null);
const nullAs = (meaning: number) =>
  z
    .number()
    .nullable()
    .transform((value) => value ?? meaning);
const numbers = (entry: z.ZodType<number>) => z.array(entry).transform((values) => Float64Array.from(values));
const inRange = z.number().gt(-LARGEST_VALUE).lt(LARGEST_VALUE);
const logLikelihood = nullAs(Number.NEGATIVE_INFINITY);

const savedSchema = z.object({
  version: z.literal(1, "this release reads version 1 of what toJSON gives"),
  kind: z.enum(["ACKF", "CKF"]),
  steps: z.int().min(0),
  estimate: numbers(inRange),
  factor: numbers(inRange),
  last: z.object({ values: numbers(nullAs(Number.NaN)), covariance: numbers(z.number()), logLikelihood }).optional(),
  totalLogLikelihood: logLikelihood,
});

export function toSaved({ kind, steps, estimate, factor, last, totalLogLikelihood }: FilterState): SavedFilter {
  return {
    version: 1,
    kind,
    steps,
    estimate: Array.from(estimate),
    factor: Array.from(factor),
    ...(last && {
      last: {
        values: Array.from(last.values, finiteOrNull),
        covariance: Array.from(last.covariance),
        logLikelihood: finiteOrNull(last.logLikelihood),
      },
    }),
    totalLogLikelihood: finiteOrNull(totalLogLikelihood),
  };
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`the saved filter is not valid JSON: ${(error as Error).message}`);
  }
}

export function readSaved(saved: SavedFilter | string): FilterState {
  const state = checked(
    savedSchema,
    typeof saved === "string" ? parsed(saved) : saved,
    namedSource("the saved filter"),
  );
  const fits = ({ length }: Float64Array, square: Float64Array) =>
    length > 0 && length % 2 === 0 && square.length === length ** 2;
  if (!fits(state.estimate, state.factor) || (state.last && !fits(state.last.values, state.last.covariance)))
    throw new InputError("the saved filter is damaged: the lengths of its lists do not fit each other");
  return state;
}
