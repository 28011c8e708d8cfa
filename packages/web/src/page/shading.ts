// The colours of the nodes in a graph.
import type { Frame, GridFrame, Pair } from "../dashboard/messages.ts";
import type { Picture } from "./feed.ts";
import { errorUnit } from "./format.ts";

/** While all is well, the colours run up to this many times the network's usual error. */
const COLOUR_SPAN = 2.2;
/** From cool to hot, and from dark to light, so that they read without telling red from green. */
const RAMP = [
  [59, 92, 196],
  [146, 74, 178],
  [221, 86, 116],
  [247, 148, 62],
  [247, 220, 64],
];
/** Per unit. A deeper sag has the hottest colour too. */
const DEEP_SAG = 0.4;

export const RAMP_GRADIENT = `linear-gradient(90deg, ${RAMP.map((rgb) => `rgb(${rgb})`)})`;

export function colourOf({ values, range: [bottom, top] }: Shading, node: number): string | undefined {
  const value = values[node];
  if (value === null) return undefined;
  const share = (value - bottom) / (top - bottom);
  const place = Math.max(0, Math.min(0.9999, share || 0)) * (RAMP.length - 1);
  const [from, to] = [RAMP[Math.floor(place)], RAMP[Math.floor(place) + 1]];
  return `rgb(${from.map((part, at) => Math.round(part + (to[at] - part) * (place % 1)))})`;
}

/** It follows errors that outgrow the usual range, so that the worst nodes still stand out. */
function colourRange({ errors, usualError }: Frame): [number, number] {
  const known = errors.filter((error) => error !== null);
  const usualTop = COLOUR_SPAN * usualError;
  const top = known.reduce((most, error) => Math.max(most, error), usualTop);
  return [Math.max(0, known.reduce((least, error) => Math.min(least, error), top) - usualTop), top];
}

/** What the nodes' colours stand for. */
export interface Shading {
  readonly label: string;
  readonly unit?: string;
  readonly values: readonly (number | null)[];
  /** The values of the coolest colour and of the hottest. */
  readonly range: Pair;
}

export function errorShading(picture: Picture): Shading {
  const { frame } = picture;
  return { label: frame.measure, unit: errorUnit(picture), values: frame.errors, range: colourRange(frame) };
}

/** A grid's nodes differ little in their estimates, and much in their voltages. */
export function voltageShading({ lowestPhases }: GridFrame): Shading {
  return { label: "lowest phase's voltage", unit: "per unit", values: lowestPhases, range: [1, DEEP_SAG] };
}
