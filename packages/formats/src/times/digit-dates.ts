// Dates that are runs of digits, and do not start with a whole year and a month. As numbers, they would be misplaced.
import { parseDate } from "./dates.ts";
import { gapsBetween, median } from "./lists.ts";

/** A pattern, and how to spell it so that the year comes first. */
type Layout = readonly [pattern: RegExp, spelling: string];

/** A spreadsheet drops the first zero of 01052024. */
const DAY_OR_MONTH_FIRST = /^(\d\d?)(\d\d)((?:19|20)\d\d)$|^(\d\d?)(\d\d)(\d\d)$/;
const LAYOUTS: readonly Layout[] = [
  [DAY_OR_MONTH_FIRST, "$3$6-$2$5-$1$4"],
  [DAY_OR_MONTH_FIRST, "$3$6-$1$4-$2$5"],
  [/^(\d\d)(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3 $4:00"],
  [/^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3 $4:$5"],
  [/^(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/, "$1-$2-$3 $4:$5:$6"],
  [/^(\d{4})(\d{3})(\d\d)$/, "$1-$2 $3:00"],
  [/^(\d{4})(\d{3})(\d\d)(\d\d)$/, "$1-$2 $3:$4"],
  [/^(\d{4})\.(\d\d)$/, "$1-$2"],
];
/** 202405, 20240501 and longer ones, which have forms of their own. */
const YEAR_FIRST = /^(19|20)\d\d(0[1-9]|1[0-2])((0[1-9]|[12]\d|3[01])(\d\d)*)?$/;
/** Fewer may be evenly spaced by chance. */
const FEWEST = 8;

/** The times, if the cells leave holes as plain numbers, and nearly none in just one of the layouts. */
export function evenDigitDates(cells: readonly string[], numbers: Float64Array): Float64Array | undefined {
  const areYearFirst = cells.every((cell) => YEAR_FIRST.test(cell));
  if (cells.length < FEWEST || areYearFirst) return undefined;
  const even = LAYOUTS.flatMap((layout) => {
    const times = timesIn(cells, layout);
    if (!times) return [];
    const { steps, isCrowded } = spacingOf(times);
    return !isCrowded && steps <= 1.25 * cells.length && spacingOf(numbers).steps >= 1.5 * steps ? [times] : [];
  });
  return even.length === 1 ? even[0] : undefined;
}

/** Writes 130524 as 13/05/24, in a column that is known to hold dates. Their order is then found as for any others. */
export function withSlashes(cells: readonly string[]): readonly string[] {
  const areBare =
    cells.every((cell) => DAY_OR_MONTH_FIRST.test(cell)) &&
    cells.some((cell) => parseDate(cell, "year-first") === undefined);
  return areBare ? cells.map((cell) => cell.replace(DAY_OR_MONTH_FIRST, "$1$4/$2$5/$3$6")) : cells;
}

function timesIn(cells: readonly string[], [pattern, spelling]: Layout): Float64Array | undefined {
  const times = new Float64Array(cells.length);
  const areAll = cells.every((cell, at) => {
    const time = pattern.test(cell) ? parseDate(cell.replace(pattern, spelling), "year-first") : undefined;
    times[at] = time ?? Number.NaN;
    return time !== undefined;
  });
  return areAll ? times : undefined;
}

/** How many usual gaps the times span, and whether any two are much closer than that. */
function spacingOf(times: Float64Array): { steps: number; isCrowded: boolean } {
  const sorted = times.slice().sort();
  const gaps = gapsBetween(sorted);
  const usual = median(gaps);
  return {
    steps: 1 + (sorted[sorted.length - 1] - sorted[0]) / usual,
    isCrowded: gaps.some((gap) => gap < 0.8 * usual),
  };
}
