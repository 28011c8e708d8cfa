// What a column's name says of the times in it.
import { columnKey } from "../tables/rows.ts";
import type { NumericForm } from "./calendar.ts";
import type { CountedForm } from "./spec.ts";

const CALENDAR_NAMES: readonly (readonly [NumericForm, RegExp])[] = [
  ["year", /^(years?|yr|y|yy|yyyy|jahr|ann[eé]e|an|a[nñ]o|anno|jaar|år)$/],
  ["quarter", /^(quarter|qtr|q|quartal|trimestre|kwartaal)$/],
  ["month", /^(months?|mon|mo|mth|m|mm|monat|mois|m[eê]s|mese|maand|månad|mnd)$/],
  ["day-of-year", /^(doy|ddd|yday|dayofyear|dayofyr|jday|julianday|julian|jd|daynumber|dayno)$/],
  ["day", /^(day|dy|da|d|dd|dayofmonth|tag|jour|d[ií]a|giorno|dag)$/],
  ["hour", /^(hours?|hr|h|hh|hourofday|stunde|heure|hora|ora|uur)$/],
  ["minute", /^(minutes?|min|mn|mi|minuto|minuut)$/],
  ["second", /^(seconds?|secs?|s|ss|sekunde|seconde|segundo)$/],
  ["millisecond", /^(milliseconds?|millis|msecs?|ms)$/],
  ["microsecond", /^(microseconds?|micros|usecs?|us|μs)$/],
  ["nanosecond", /^(nanoseconds?|nanos|nanosec|nsecs?|ns)$/],
  ["yyyymm", /^(yyyymm|yearmonth|yearmon|ym)$/],
  ["yyyyq", /^(yyyyq|yearquarter)$/],
  ["yyyyddd", /^(yyyyddd|yyyyjjj|yeardoy|yearday)$/],
  ["yymmdd", /^yymmdd$/],
  ["hhmm", /^(hhmm|hourminute|hourmin|hrmn|hrmin)$/],
  ["hhmmss", /^hhmmss$/],
];

const UNIT_NAMES: readonly (readonly [CountedForm, RegExp])[] = [
  ["ns", /^(ns|nsecs?|nanos|nanoseconds?)$/],
  ["us", /^(us|μs|usecs?|micros|microseconds?)$/],
  ["ms", /^(ms|msecs?|millis|milliseconds?)$/],
  ["s", /^(s|secs?|seconds?)$/],
  ["min", /^(mins?|minutes?)$/],
  ["h", /^(h|hrs?|hours?)$/],
  ["d", /^(d|days?)$/],
];

/** "timeMs", "time_ms" and "Time (ms)" all have the words time and ms. */
function wordsOf(name: string): string[] {
  return columnKey(name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")).match(/\p{L}+/gu) ?? [];
}

/** By the whole name, or else by its last word or its first, as in "Time (HHMM)" and "Hour UTC". */
export function calendarFormNamed(name: string): NumericForm | undefined {
  const words = wordsOf(name);
  for (const word of [words.join(""), words.at(-1), words[0]]) {
    const found = CALENDAR_NAMES.find(([, pattern]) => pattern.test(word ?? ""));
    if (found) return found[0];
  }
  return undefined;
}

export function unitNamed(name: string): CountedForm | undefined {
  const words = wordsOf(name);
  return UNIT_NAMES.find(([, pattern]) => pattern.test(words.at(-1) ?? ""))?.[0];
}

export function namesWeek(name: string): boolean {
  return /^(week|wk|woche|kw|semaine|semana)$/.test(wordsOf(name).at(-1) ?? "");
}

/** A word for the time and then its unit, as in "Time (s)" and "timestamp_ns". */
export function namesTimeWithUnit(name: string): boolean {
  const words = wordsOf(name);
  return words.length === 2 && /^(time|timestamp)$/.test(words[0]) && unitNamed(name) !== undefined;
}

export function namesDate(name: string): boolean {
  return wordsOf(name).some((word) => /^(date|datum|fecha|month|period)$/.test(word));
}
