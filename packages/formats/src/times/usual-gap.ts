// A first estimate of the time from step to step, from the gaps between readings.
import { countOf, misfitOf, sorted } from "./lists.ts";

/** Months differ by a tenth, and loggers drift. */
const SAME_GAP = 0.15;
/** The usual gap may be this many true ones, where many rows are absent, and a step this part of the shortest. */
const MOST_PARTS = 6;

/** The gaps near the usual one are averaged, so that rounding does not add up. */
export function usualGap(unsorted: Float64Array): number | undefined {
  if (unsorted.length === 0) return undefined;
  const gaps = sorted(unsorted);
  const meanNear = (gap: number, share: number) => {
    let [total, count] = [0, 0];
    for (let at = 0; at < gaps.length; at++) {
      if (!(Math.abs(gaps[at] - gap) <= share * gap)) continue;
      total += gaps[at];
      count++;
    }
    return total / count;
  };
  const middle = gaps[(gaps.length - 1) >> 1];
  const short = meanNear(gaps[Math.floor(gaps.length / 10)], 2 * SAME_GAP);
  // A few gaps can be multiples by chance, so they must be exactly so.
  const tolerance = gaps.length < 5 ? 0.01 : 0.25;
  const multiples = () =>
    countOf(gaps, (gap) => gap > short / 2 && (misfitOf(gap / short) < tolerance || gap > 20 * short));
  const isMultiple = middle > 1.5 * short && middle < (MOST_PARTS + 0.5) * short && multiples() >= 0.95 * gaps.length;
  return isMultiple ? short : meanNear(middle, SAME_GAP);
}

/** Into how many parts the shortest of several sensors' gaps must be cut, for every one to be a whole number of them. */
export function commonParts(shortest: number, gaps: readonly number[]): number {
  for (let parts = 1; parts <= MOST_PARTS; parts++)
    if (gaps.every((gap) => misfitOf((parts * gap) / shortest) < (0.002 * (parts * gap)) / shortest)) return parts;
  return 1;
}
