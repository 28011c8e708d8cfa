/** A value that this share of the readings have is one that the sensor returns to. */
const COMMON_SHARE = 0.05;
const MOST_DECIMALS = 6;

/** The step in which a sensor reads, such as 1 for whole decibels. It is 0 if its readings seldom repeat. */
export function resolutionOf(readings: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const reading of readings) counts.set(reading, (counts.get(reading) ?? 0) + 1);
  const least = Math.max(2, COMMON_SHARE * readings.length);
  const common = [...counts].flatMap(([value, count]) => (count >= least ? [value] : [])).sort((a, b) => a - b);
  if (common.length === 0) return 0;
  const [gap, nextGap] = common
    .slice(1)
    .map((value, at) => value - common[at])
    .sort((a, b) => a - b);
  // A gap that comes only once may be the way to an error code.
  return nextGap < 1.01 * gap ? gap : lastDecimalPlace(common);
}

function lastDecimalPlace(values: readonly number[]): number {
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++)
    if (values.every((value) => Number(value.toFixed(decimals)) === value)) return 10 ** -decimals;
  return 0;
}
