// Numbers that are parts of a date or of a time of day, and how they add up.

import { UNITS_MS } from "../text/durations.ts";
import { midnightOf, nthDayOf } from "./dates.ts";
import type { CalendarForm } from "./spec.ts";

export type NumericForm = Exclude<CalendarForm, "date">;

interface Parts {
  year?: number;
  month?: number;
  day?: number;
  dayOfYear?: number;
  /** Since midnight. NaN if a part is out of its range. */
  ms?: number;
}

const digits = (value: number, from: number, count = 20) => Math.floor(value / 10 ** from) % 10 ** count;
const upTo = (most: number, value: number) => (value >= 0 && value <= most ? value : Number.NaN);
const clock = (hour: number, minute: number, second: number) => ({
  ms: upTo(UNITS_MS.d + 1000, hour * UNITS_MS.h + upTo(59, minute) * UNITS_MS.min + 1000 * upTo(60.999999, second)),
});
const firstMonthOf = (quarter: number) => 3 * upTo(4, quarter) - 2;

const PARTS: Readonly<Record<NumericForm, (value: number) => Parts>> = {
  year: (year) => ({ year }),
  quarter: (quarter) => ({ month: firstMonthOf(quarter) }),
  month: (month) => ({ month }),
  day: (day) => ({ day }),
  "day-of-year": (nth) => ({ dayOfYear: Math.floor(nth), ms: (nth % 1) * UNITS_MS.d }),
  hour: (hour) => ({ ms: upTo(24, hour) * UNITS_MS.h }),
  minute: (minute) => ({ ms: upTo(1440, minute) * UNITS_MS.min }),
  second: (second) => ({ ms: second * UNITS_MS.s }),
  millisecond: (value) => ({ ms: value }),
  microsecond: (value) => ({ ms: value * UNITS_MS.us }),
  nanosecond: (value) => ({ ms: value * UNITS_MS.ns }),
  yyyymm: (value) => ({ year: digits(value, 2), month: value % 100 }),
  yyyyq: (value) => ({ year: digits(value, 1), month: firstMonthOf(value % 10) }),
  yyyyddd: (value) => ({ year: digits(value, 3), dayOfYear: digits(value, 0, 3), ms: (value % 1) * UNITS_MS.d }),
  yymmdd: (value) => ({ year: upTo(99, digits(value, 4)), month: digits(value, 2, 2), day: value % 100 }),
  hhmm: (value) => clock(digits(value, 2), Number.isInteger(value) ? value % 100 : Number.NaN, 0),
  hhmmss: (value) => clock(digits(value, 4), digits(value, 2, 2), value % 100),
};

/** Whether a form says something of the day, and not only of the time within it. */
export function namesDay(form: NumericForm): boolean {
  return Object.keys(PARTS[form](1)).some((part) => part !== "ms");
}

export function namesYear(form: CalendarForm): boolean {
  return form !== "date" && "year" in PARTS[form](1);
}

/**
 * Milliseconds since 1970 for the numbers of one row, or NaN if there is no such time. `usualYear` stands in for one
 * that is not given.
 */
export function instantOf(forms: readonly NumericForm[], values: readonly number[], usualYear = 1970): number {
  const parts: Parts = {};
  let ms = 0;
  forms.forEach((form, column) => {
    const own = PARTS[form](values[column]);
    ms += own.ms ?? 0;
    Object.assign(parts, own);
  });
  const { year = usualYear, month = 1, day = 1, dayOfYear } = parts;
  if (!Number.isInteger(year + month)) return Number.NaN;
  const midnight = dayOfYear === undefined ? midnightOf(year, month, day) : midnightOf(...nthDayOf(year, dayOfYear));
  return (midnight ?? Number.NaN) + ms;
}
