import { InputError } from "@dackf/estimation";
import type { DateOrder } from "../recordings/spec.ts";
import { DATE_ORDERS } from "../recordings/spec.ts";
import { withDecimalPoint } from "../tables/decimals.ts";
import type { DecimalMark } from "../tables/spec.ts";
import { parseReal } from "../text/numbers.ts";
import { quoted } from "../text/words.ts";
import { UNITS_MS } from "./durations.ts";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const ZONE = /\s*(?:z|utc|gmt|(?:utc|gmt)?\s?([+-])(\d\d):?(\d\d)?)?$/.source;
const CLOCK = new RegExp(String.raw`(?:^|[t\s_,]+)(\d\d?)[:h](\d\d?)(?::(\d\d?(?:[.,]\d+)?))?\s*([ap]m)?${ZONE}`);
const COMPACT = new RegExp(String.raw`^((?:18|19|20|21)\d\d)(\d\d)(\d\d)(?:[t\s_]?(\d\d)(\d\d)?(\d\d)?)?${ZONE}`);
const DATE =
  /^(\d{1,4}|[a-z]+)([-/. ]+)(\d\d?|[a-z]+)(?:st|nd|rd|th)?(?:[-/., ]+(\d{1,4})\.?)?(?:[t ](\d\d?)(?: (\d\d?)(?: (\d\d?))?)?)?$/;

/** Milliseconds since 1970. A time with no zone is taken as it stands, whatever this machine's zone. */
function instant(year: number, month: number, day: number, clock: readonly (string | undefined)[]): number | undefined {
  const [hours = "0", minutes = "0", seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = clock;
  const hour = half ? (Number(hours) % 12) + (half === "pm" ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(",", "."));
  const midnight = Date.UTC(year, month - 1, day);
  if (
    month < 1 ||
    month > 12 ||
    new Date(midnight).getUTCDate() !== day ||
    hour > 24 ||
    Number(minutes) > 59 ||
    second >= 61
  )
    return undefined;
  const offset = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return midnight + 1000 * (60 * (60 * hour + Number(minutes) - offset) + second);
}

/** The order matters only where the spelling leaves it open, as in 01/02/2014. */
export function parseDate(cell: string, order: DateOrder): number | undefined {
  const text = cell.slice(0, 80).toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const compact = COMPACT.exec(text);
  if (compact)
    return instant(Number(compact[1]), Number(compact[2]), Number(compact[3]), [
      ...compact.slice(4, 7),
      undefined,
      ...compact.slice(7),
    ]);
  const clock = CLOCK.exec(text);
  if (clock?.index === 0) return instant(1970, 1, 1, clock.slice(1));
  const date = DATE.exec(text.slice(0, clock?.index));
  if (!date) return undefined;

  const [, first, separator, second, third] = date;
  const named = (word: string) => MONTHS.indexOf(word.slice(0, 3)) + 1;
  let parts: (string | number | undefined)[];
  if (/^\d{4}$/.test(first)) parts = [first, named(second) || second, third ?? (separator === "." ? undefined : 1)];
  else if (named(first)) parts = [third, named(first), second];
  else if (named(second)) parts = [third, named(second), first];
  // Nobody puts the month first with dots.
  else if (order === "day-first" || (separator === "." && third?.length === 4)) parts = [third, second, first];
  else parts = order === "month-first" ? [third, first, second] : [first, second, third];
  const [year, month, day] = parts.map(Number);
  if (Number.isNaN(year + month + day)) return undefined;
  return instant(
    year < 100 ? year + (year < 70 ? 2000 : 1900) : year,
    month,
    day,
    clock ? clock.slice(1) : date.slice(5),
  );
}

export function couldBeTime(cell: string): boolean {
  return (
    /^[+-]?[\d.,]*\d(e[+-]?\d+)?$/i.test(cell) || DATE_ORDERS.some((order) => parseDate(cell, order) !== undefined)
  );
}

export interface Times {
  /** In milliseconds if they are dates, and otherwise in the file's own unit. */
  readonly values: Float64Array;
  readonly areDates: boolean;
}

/** Reads a column's distinct cells together, since only together do they show their spelling. */
export function readTimes(
  cells: readonly string[],
  mark: DecimalMark,
  given: DateOrder | undefined,
  where: (at: number) => string,
): Times {
  const numbers = cells.map((cell) => parseReal(withDecimalPoint(cell, mark)));
  const orders = given ? [given] : DATE_ORDERS;
  const readings = orders.map((order) => {
    const values = new Float64Array(cells.length);
    const failedAt = cells.findIndex((cell, at) => {
      values[at] = parseDate(cell, order) ?? Number.NaN;
      return Number.isNaN(values[at]);
    });
    return { order, values, failedAt };
  });
  const [first, ...others] = readings.filter(({ failedAt }) => failedAt < 0);
  if (!first) {
    if (numbers.every((value) => value !== undefined)) return { values: Float64Array.from(numbers), areDates: false };
    const at = Math.max(...readings.map(({ failedAt }) => failedAt), numbers.indexOf(undefined));
    throw new InputError(
      `${where(at)}: ${quoted(cells[at])} is not a time that is spelt like those before it${given ? `, with dates ${given}` : ""}`,
    );
  }
  for (const other of others) {
    const at = first.values.findIndex((value, place) => value !== other.values[place]);
    if (at < 0) continue;
    const [a, b] = [first, other].map(({ values }) => new Date(values[at]).toISOString().slice(0, 10));
    throw new InputError(
      `${where(at)}: ${quoted(cells[at])} may be ${a} or ${b}, and no other date decides it. Set dates to ${first.order} or ${other.order}`,
    );
  }
  const wrapAt = passesMidnightAt(first.values);
  if (wrapAt >= 0)
    throw new InputError(
      `${where(wrapAt)}: the times have no dates, and seem to pass midnight here. Add the column of dates to time, or set time to row`,
    );
  return { values: first.values, areDates: true };
}

/** Times of day alone, which jump back over a long stretch that has none. */
function passesMidnightAt(values: Float64Array): number {
  if (!values.every((time) => time >= 0 && time <= UNITS_MS.d)) return -1;
  const sorted = values.slice().sort();
  const hasHole = sorted.some(
    (time, at) => time - sorted[at - 1] > 2 * (sorted[0] + UNITS_MS.d - sorted[sorted.length - 1]),
  );
  return hasHole ? values.findIndex((time, at) => values[at - 1] - time > UNITS_MS.d / 2) : -1;
}
