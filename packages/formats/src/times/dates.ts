// One cell that spells a date, a time of day, or both.
import { UNITS_MS } from "../text/durations.ts";
import type { DateOrder } from "./spec.ts";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const YEAR = /((?:18|19|20|21)\d\d)/.source;
const ZONE = /\s*(?:z|utc|gmt|(?:utc|gmt)?\s?([+-])(\d\d):?(\d\d)?)?$/.source;
const CLOCK = new RegExp(String.raw`(?:^|[t\s_,]+)(\d\d?)[:h](\d\d?)(?::(\d\d?(?:[.,]\d+)?))?\s*([ap]m)?${ZONE}`);
/** 20240501, 2024050109, 20240501:0930, 20240501T093000.5Z and 20240501 9. */
const COMPACT = new RegExp(
  String.raw`^${YEAR}(\d\d)(\d\d)(?:[t\s_:-]?(\d\d|(?<=\D)\d(?=\d\d$|$))(\d\d)?(\d\d(?:\.\d+)?)?)?${ZONE}`,
);
/** An ISO date with a compact time: 2024-05-01 0930. */
const HALF_COMPACT = /^(\d{4})-(\d\d)-(\d\d)(?=[t _]\d{4})/;
const DATE =
  /^(\d{1,4}|[a-z]+)([-/. ]+)(\d\d?|[a-z]+)(?:st|nd|rd|th)?(?:[-/., ]+(\d{1,4})\.?)?(?:[t ](\d\d?)(?: (\d\d?)(?: (\d\d?))?)?)?$/;

const PLAIN_ISO = /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?Z?$/;
const ZERO = "0".charCodeAt(0);

/** Tools' own spellings, each with one that the patterns above read. */
const RESPELLINGS: readonly (readonly [RegExp, string])[] = [
  // C's ctime and the date command: May 1 09:30:00 UTC 2024.
  [/^([a-z]+ \d\d?) (\d\d?:\d\d:\d\d\S*(?: \S+)?) (\d{4})$/, "$1 $3 $2"],
  [/(?<=[+-]\d{4}) [a-z]{3,5}$/, ""],
  [/\b([ap])\. ?m\.$/, "$1m"],
  // As in files' names, where a colon is not allowed.
  [/(?<=^\d{4}-\d\d-\d\d[t_ ])(\d\d)([-.])(\d\d)\2(\d\d)/, "$1:$3:$4"],
  [/(?<=\d\d:\d\d:\d\d):(?=\d{3}$)/, "."],
  [/(?<=^\d{14})(?=\d{3}$)/, "."],
  [/(?<=^\d{10}):(?=\d\d$)/, ""],
  [/(?<=^\d{4}-\d\d-\d\dt\d\d)z$/, ":00"],
];
/** Time that has passed: 36:00:00, pandas' 1 days 12:00:00, and MATLAB's 0.5 sec. */
const ELAPSED = /^(?:(\d+) days?,? )?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$|^(\d+(?:\.\d+)?) sec$/;

type Day = readonly [year: number, month: number, day: number];

/** From 1, or 0 if the word is no month. */
export function monthNamed(word: string): number {
  return MONTHS.indexOf(word.slice(0, 3).toLowerCase()) + 1;
}

function fullYear(year: number): number {
  return year < 100 ? year + (year < 70 ? 2000 : 1900) : year;
}

/** Milliseconds since 1970, or nothing if the calendar has no such day. */
export function midnightOf(...[year, month, day]: Day): number | undefined {
  const midnight = Date.UTC(fullYear(year), month - 1, day);
  return month >= 1 && month <= 12 && new Date(midnight).getUTCDate() === day ? midnight : undefined;
}

export function nthDayOf(year: number, nth: number): Day {
  const date = new Date(Date.UTC(fullYear(year), 0, nth));
  return [year, date.getUTCFullYear() === fullYear(year) ? date.getUTCMonth() + 1 : 0, date.getUTCDate()];
}

/** Days that are spelt in one way only. */
const PLAIN_DAYS: readonly (readonly [RegExp, (...parts: string[]) => Day])[] = [
  [new RegExp(String.raw`^${YEAR}(\d\d)(\d\d)$`), (year, month, day) => [+year, +month, +day]],
  [new RegExp(String.raw`^${YEAR}[-/ ](\d{3})$`), (year, nth) => nthDayOf(+year, +nth)],
  [new RegExp(`^${YEAR}[-/ ]?q([1-4])$`), (year, quarter) => [+year, 3 * +quarter - 2, 1]],
  [new RegExp(`^q([1-4])[-/ ]?${YEAR}$`), (quarter, year) => [+year, 3 * +quarter - 2, 1]],
  [new RegExp(String.raw`^${YEAR}[- ]?m(\d\d?)$`), (year, month) => [+year, +month, 1]],
  [new RegExp(String.raw`^([a-z]+|\d\d?)[-/ ]${YEAR}$`), (month, year) => [+year, monthNamed(month) || +month, 1]],
];

/** A time with no zone is taken as it stands, whatever this machine's zone. */
function instant(day: Day, clock: readonly (string | undefined)[]): number | undefined {
  const [hours = "0", minutes = "0", seconds = "0", half, sign, zoneHours = "0", zoneMinutes = "0"] = clock;
  const hour = half ? (Number(hours) % 12) + (half === "pm" ? 12 : 0) : Number(hours);
  const second = Number(seconds.replace(",", "."));
  const midnight = midnightOf(...day);
  if (midnight === undefined || hour > 24 || Number(minutes) > 59 || second >= 61) return undefined;
  const offset = (sign === "-" ? -1 : 1) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return midnight + 1000 * (60 * (60 * hour + Number(minutes) - offset) + second);
}

/** Milliseconds since 1970. The order matters only where the spelling leaves it open, as in 01/02/2014. */
export function parseDate(cell: string, order: DateOrder): number | undefined {
  const plain = parsePlainIso(cell);
  if (plain !== undefined) return plain;
  const text = cell.slice(0, 80).toLowerCase().replace(/\s+/g, " ").trim().replace(WEEKDAY, "");
  return parseUsual(text, order) ?? parseElapsed(text) ?? parseRespelt(text, order);
}

/** The day of the last such time, which the next is very likely to share. */
let lastDay: { text: string; midnight?: number } = { text: "none" };

/** By far the commonest spelling, read ten times as fast as by the patterns, and to the same result. */
function parsePlainIso(cell: string): number | undefined {
  if (!PLAIN_ISO.test(cell)) return undefined;
  const pairAt = (at: number) => 10 * cell.charCodeAt(at) + cell.charCodeAt(at + 1) - 11 * ZERO;
  if (!cell.startsWith(lastDay.text))
    lastDay = { text: cell.slice(0, 10), midnight: midnightOf(100 * pairAt(0) + pairAt(2), pairAt(5), pairAt(8)) };
  if (lastDay.midnight === undefined) return undefined;
  const second = cell.length > 20 ? Number.parseFloat(cell.slice(17)) : pairAt(17);
  return lastDay.midnight + 1000 * (60 * (60 * pairAt(11) + pairAt(14)) + second);
}

function parseElapsed(text: string): number | undefined {
  const parts = ELAPSED.exec(text);
  if (!parts) return undefined;
  const { d, h, min, s } = UNITS_MS;
  return [d, h, min, s, s].reduce((ms, unit, at) => ms + unit * Number(parts[at + 1] ?? 0), 0);
}

function parseRespelt(text: string, order: DateOrder): number | undefined {
  const respelt = RESPELLINGS.reduce((each, [pattern, spelling]) => each.replace(pattern, spelling), text);
  return respelt === text ? undefined : parseUsual(respelt, order);
}

function parseUsual(text: string, order: DateOrder): number | undefined {
  const compact = COMPACT.exec(text.replace(HALF_COMPACT, "$1$2$3"));
  if (compact)
    return instant([+compact[1], +compact[2], +compact[3]], [...compact.slice(4, 7), undefined, ...compact.slice(7)]);
  const clock = CLOCK.exec(text);
  if (clock?.index === 0) return instant([1970, 1, 1], clock.slice(1));
  const dayText = text.slice(0, clock?.index);
  const date = DATE.exec(dayText);
  const day = date && spelledDay(date, order);
  const spelled = day ? instant(day, clock ? clock.slice(1) : date.slice(5)) : undefined;
  if (spelled !== undefined) return spelled;
  for (const [pattern, dayOf] of PLAIN_DAYS) {
    const parts = pattern.exec(dayText);
    if (parts) return instant(dayOf(...parts.slice(1)), clock?.slice(1) ?? []);
  }
  return undefined;
}

function spelledDay([, first, separator, second, third]: readonly string[], order: DateOrder): Day {
  const day = (year: string, month: string | number, nth: string | number): Day => [+year, +month, +nth];
  if (/^\d{4}$/.test(first))
    return day(first, monthNamed(second) || second, third ?? (separator === "." ? Number.NaN : 1));
  if (monthNamed(first)) return day(third, monthNamed(first), second);
  if (monthNamed(second)) return day(third, monthNamed(second), first);
  // Nobody puts the month first with dots.
  if (order === "day-first" || (separator === "." && third?.length === 4)) return day(third, second, first);
  return order === "month-first" ? day(third, first, second) : day(first, second, third);
}

/** Whether a cell is a time, or is meant as one: a run of digits and marks is never a title or a footer. */
export function couldBeTime(cell: string): boolean {
  return (
    /^[+-]?[.,]?\d[\d\s:.,/_TZ+-]*(e[+-]?\d+)?$/i.test(cell) ||
    (["day-first", "month-first", "year-first"] as const).some((order) => parseDate(cell, order) !== undefined)
  );
}
