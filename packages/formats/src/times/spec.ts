export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What a column can hold of a date and its time of day. `date` is any that is spelt out, in whole or in part. */
const CALENDAR_FORMS = [
  "date",
  "year",
  "quarter",
  "month",
  "day",
  "day-of-year",
  "hour",
  "minute",
  "second",
  "millisecond",
  "microsecond",
  "nanosecond",
  "yyyymm",
  "yyyyq",
  "yyyyddd",
  "yymmdd",
  "hhmm",
  "hhmmss",
] as const;
export type CalendarForm = (typeof CALENDAR_FORMS)[number];

/** What a column can count by itself: plain numbers, time that has passed in a unit, or time since 1970. */
export const COUNTED_FORMS = [
  "number",
  "ns",
  "us",
  "ms",
  "s",
  "min",
  "h",
  "d",
  "unix-s",
  "unix-ms",
  "unix-us",
  "unix-ns",
] as const;
export type CountedForm = (typeof COUNTED_FORMS)[number];

export const TIME_FORMS = [...CALENDAR_FORMS, ...COUNTED_FORMS] as const;
export type TimeForm = (typeof TIME_FORMS)[number];

/** How to read times, and put them on steps. */
export interface TimeSpec {
  /** One for each column of times. */
  readonly timeFormat?: readonly TimeForm[];
  readonly dates?: DateOrder;
  readonly every?: number | string;
}
