import { rounded } from "./figures.ts";

export const UNITS_MS: Readonly<Record<string, number>> = {
  ns: 1e-6,
  us: 1e-3,
  ms: 1,
  s: 1000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** Reads "10min", "1.5 h", "0s" or "-200ms" as milliseconds. */
export function parseSignedDuration(text: string): number | undefined {
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+))\s*(ns|us|ms|s|min|h|d)$/.exec(
    text.trim().replace(/[µμ]/, "u").replace("−", "-"),
  );
  return match ? Number(match[1]) * UNITS_MS[match[2]] : undefined;
}

/** The same, for a length of time that is more than zero. */
export function parseDuration(text: string): number | undefined {
  const ms = parseSignedDuration(text) ?? 0;
  return ms > 0 ? ms : undefined;
}

export function describeDuration(ms: number): string {
  const [unit, size] = Object.entries(UNITS_MS).findLast(([, length]) => length <= 1.001 * ms) ?? ["ns", UNITS_MS.ns];
  return `${rounded(ms / size, 3)} ${unit.replace("u", "µ")}`;
}
