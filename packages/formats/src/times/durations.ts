export const UNITS_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, min: 60_000, h: 3_600_000, d: 86_400_000 };

/** Reads "10min" or "1.5 h" as milliseconds. */
export function parseDuration(text: string): number | undefined {
  const match = /^(\d+\.?\d*)\s*(ms|s|min|h|d)$/.exec(text.trim());
  return match ? Number(match[1]) * UNITS_MS[match[2]] || undefined : undefined;
}

export function describeDuration(ms: number): string {
  const [unit, size] = Object.entries(UNITS_MS).findLast(([, length]) => length <= 1.001 * ms) ?? ["ms", 1];
  return `${Number((ms / size).toPrecision(3))} ${unit}`;
}
