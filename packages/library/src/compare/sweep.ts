import { InputError, range } from "@dackf/estimation";
import { parseAngle, parseReal, rounded } from "@dackf/formats";
import { parseValue, pathOf } from "@dackf/topology";

const MOST_VALUES = 200;

export interface Sweep {
  readonly key: string;
  readonly values: readonly unknown[];
}

/** Reads FROM:TO:STEP, or A,B,C with values as a topology file would spell them. */
export function parseSweep(key: string, given: string): Sweep {
  const text = `${key}=${given}`;
  const bounds = given.split(":").map((part) => parseReal(part) ?? parseAngle(part));
  const values =
    bounds.length > 1 && bounds.every((bound) => bound !== undefined)
      ? spread(text, bounds)
      : (parseValue(`--sweep ${key}`, `[${given}]`, pathOf(key)) as unknown[]);
  if (values.length === 0 || values.length > MOST_VALUES)
    throw new InputError(`--sweep ${text}: give 1 to ${MOST_VALUES} values`);
  return { key, values };
}

function spread(text: string, [from, to, step = 1, ...rest]: readonly number[]): number[] {
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (rest.length > 0 || !(count >= 1))
    throw new InputError(`--sweep ${text}: write FROM:TO:STEP, with a step that leads from one to the other`);
  // Rounded, so that 0.1 three times over is 0.3.
  return range(Math.min(count, MOST_VALUES + 1)).map((at) =>
    Math.abs(from + at * step) < 1e-12 * Math.abs(step) ? 0 : rounded(from + at * step, 15),
  );
}
