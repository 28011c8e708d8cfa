// Which form the times in each column have, where the settings do not say.

import { UNITS_MS } from "../text/durations.ts";
import { instantOf, type NumericForm, namesDay } from "./calendar.ts";
import { calendarFormNamed, namesDate, unitNamed } from "./column-names.ts";
import { parseDate } from "./dates.ts";
import { gapsBetween, largest, median, smallest, sorted } from "./lists.ts";
import type { CalendarForm, TimeForm } from "./spec.ts";

/** A column's distinct cells. */
export interface TimeColumn {
  readonly name: string;
  readonly cells: readonly string[];
  /** Absent unless every cell is a number. */
  readonly numbers?: Float64Array;
}

/** Neither the name nor the values decide among these. */
export interface Doubt {
  readonly column: number;
  readonly among: readonly TimeForm[];
}

type Numeric = Required<TimeColumn>;

const [FIRST_UNIX_MS, LAST_UNIX_MS] = [Date.UTC(1990, 0), Date.UTC(2100, 0)];
const YEAR = "(18|19|20|21)\\d\\d";
const PACKED: readonly (readonly [NumericForm, RegExp, carry: number])[] = [
  ["yyyymm", new RegExp(`^${YEAR}\\d\\d$`), 100],
  ["yyyyq", new RegExp(`^${YEAR}\\d$`), 10],
  ["yyyyddd", new RegExp(`^${YEAR}\\d{3}(\\.\\d+)?$`), 1000],
  ["yymmdd", /^\d{6}$/, 100],
  ["hhmm", /^\d{1,4}$/, 100],
  ["hhmmss", /^\d{1,6}(\.\d+)?$/, 100],
];

function fits({ cells, numbers }: Numeric, form: NumericForm): boolean {
  const pattern = PACKED.find(([packed]) => packed === form)?.[1];
  return numbers.every((value, at) => pattern?.test(cells[at]) !== false && !Number.isNaN(instantOf([form], [value])));
}

/** A counter has no leading zeros, and a time such as 0930 has. */
function isPadded({ cells }: Numeric, width: number): boolean {
  return cells.every((cell) => cell.split(".")[0].length === width) && cells.some((cell) => cell.startsWith("0"));
}

/** Nearly all, so that one wrong date is an error, and does not turn the rest into plain numbers. */
function holdsCompactDates({ cells }: TimeColumn): boolean {
  if (!/^\d{8}/.test(cells[0])) return false;
  const wrong = cells.filter((cell) => parseDate(cell, "year-first") === undefined).length;
  return wrong === 0 || (wrong <= cells.length / 20 && cells[0].length !== 10);
}

/** The form of a column that gives the times by itself. */
export function formOfLoneColumn(column: TimeColumn, isEveryANumber: boolean): TimeForm | Doubt {
  const { name, numbers } = column;
  if (!numbers || holdsCompactDates(column)) return "date";
  const numeric = { ...column, numbers };
  const named = calendarFormNamed(name);
  const packed = PACKED.filter(([form]) => fits(numeric, form));
  if (packed.some(([form]) => form === named)) return named as NumericForm;

  // As plain numbers, 0950 and 1000 have a hole between them that they lack as times.
  for (const [form, , carry] of packed) {
    const carries = evenCarries(numbers, form, carry);
    if (carries === 0) continue;
    const isSure = namesDay(form) ? form !== "yymmdd" || namesDate(name) : isPadded(numeric, form.length);
    return isSure || (carries > 1 && !unitNamed(name)) ? form : { column: 0, among: [form, "number"] };
  }
  const plain = packed.find(([form]) =>
    namesDay(form) ? namesDate(name) : isPadded(numeric, form.length) && largest(numbers) >= 100,
  );
  // 130524 and 140524 are more likely two days than two years.
  const isYearly =
    plain?.[0] === "yymmdd" && numbers.length > 1 && numbers.every((each) => each % 1e4 === numbers[0] % 1e4);
  if (isYearly && !isEveryANumber) return { column: 0, among: ["yymmdd", "date"] };
  if (plain && !isEveryANumber) return plain[0];

  const unit = unitNamed(name);
  const [low, high] = [smallest(numbers), largest(numbers)];
  const sinceEpoch = (["s", "ms", "us", "ns"] as const).find(
    (each) => (unit ?? each) === each && low * UNITS_MS[each] >= FIRST_UNIX_MS && high * UNITS_MS[each] <= LAST_UNIX_MS,
  );
  return sinceEpoch ? `unix-${sinceEpoch}` : (unit ?? "number");
}

/** How often the digits carry over with the usual gap in this form, and a longer one as plain numbers. */
function evenCarries(numbers: Float64Array, form: NumericForm, carry: number): number {
  const plain = sorted(numbers);
  const timed = plain.map((value) => instantOf([form], [value]));
  const [plainGaps, timedGaps] = [gapsBetween(plain), gapsBetween(timed)];
  const [usualPlain, usualTimed] = [median(plainGaps), median(timedGaps)];
  let [even, uneven] = [0, 0];
  plainGaps.forEach((gap, at) => {
    const isHole = Math.floor(plain[at] / carry) !== Math.floor(plain[at + 1] / carry) && gap > 1.3 * usualPlain;
    if (isHole && Math.abs(timedGaps[at] / usualTimed - 1) < 0.15) even++;
    else if (isHole) uneven++;
  });
  return even >= uneven ? even : 0;
}

/**
 * The forms of columns that give a time together, from the year down unless their names say otherwise.
 * Nothing, if they are best read as one text, as are the three numbers of 01 02 14.
 */
export function formsOfColumns(columns: readonly TimeColumn[]): CalendarForm[] | Doubt | undefined {
  const forms = namedForms(columns);
  for (const [at, column] of columns.entries()) {
    if (forms[at] || !column.numbers) continue;
    const among = formsByValues({ ...column, numbers: column.numbers }, forms, columns[at + 1]);
    if (among.length === 0 && columns.length > 2) return undefined;
    if (among.length === 0)
      return { column: at, among: namesDate(column.name) ? ["yymmdd", "date"] : ["year", "day-of-year", "hour"] };
    if (among.length > 1) return { column: at, among };
    forms[at] = among[0];
  }
  // Part of the day in words and part in numbers, as in "5 Jan" and 2024.
  const texts = columns.filter((_, at) => forms[at] === "date").map(({ cells }) => cells[0]);
  const spelt =
    texts.length > 0 ? (parseDate(texts.join(" "), "day-first") ?? parseDate(texts.join(" "), "month-first")) : 0;
  const isClash =
    spelt === undefined || (spelt > 2 * UNITS_MS.d && forms.some((form) => form && form !== "date" && namesDay(form)));
  return isClash ? undefined : (forms as CalendarForm[]);
}

function namedForms(columns: readonly TimeColumn[]): (CalendarForm | undefined)[] {
  const forms: (CalendarForm | undefined)[] = [];
  for (const column of columns) {
    const { name, numbers } = column;
    let form: CalendarForm | undefined = !numbers || holdsCompactDates(column) ? "date" : calendarFormNamed(name);
    // MM and mm.
    if (form === "month" && /^mm?$/i.test(name) && (forms.includes("month") || forms.includes("hour"))) form = "minute";
    // Campbell's loggers call 0930 an hour, and many call 20240501 a day.
    if (numbers && form && form !== "date" && !fits({ ...column, numbers }, form) && ["hour", "month"].includes(form))
      form = undefined;
    forms.push(form);
  }
  const mayHaveMonth =
    forms.includes("month") || forms.includes("yyyymm") || forms.includes("date") || forms.indexOf("day") > 1;
  return forms.map((form) => (form === "day" && !mayHaveMonth ? "day-of-year" : form));
}

/** What a column of numbers can be, given what the others have said so far. */
function formsByValues(
  column: Numeric,
  known: readonly (CalendarForm | undefined)[],
  next?: TimeColumn,
): NumericForm[] {
  const has = (...forms: CalendarForm[]) => forms.some((form) => known.includes(form));
  const high = largest(column.numbers);
  if (has("second", "hhmmss")) return ["millisecond", "microsecond", "nanosecond"];
  if (has("minute", "hhmm") && has("hour", "hhmm")) return ["second"];
  if (has("hour") && known.indexOf("hour") < known.indexOf(undefined)) return ["minute"];
  const hasMonth = has("month", "yyyymm");
  if (has("date", "day-of-year", "yyyyddd", "yymmdd") || (hasMonth && has("day") && has("year", "yyyymm"))) {
    if (isPadded(column, 6) || high > 2400) return fits(column, "hhmmss") ? ["hhmmss"] : ["second", "millisecond"];
    if (fits(column, "hhmm") && (isPadded(column, 4) || high >= 100)) return ["hhmm"];
    return high <= 24 ? ["hour"] : ["hhmm", "minute", "second"];
  }
  if (has("year", "yyyymm")) return hasMonth ? ["day"] : has("day") ? ["month"] : formsAfterYear(column, next);
  const packed = PACKED.slice(0, 3).find(([form]) => fits(column, form));
  if (packed) return [packed[0]];
  return column.cells.every((cell) => new RegExp(`^${YEAR}$`).test(cell)) ? ["year"] : [];
}

function formsAfterYear({ numbers }: Numeric, next?: TimeColumn): NumericForm[] {
  const high = largest(numbers);
  if (high > 53) return ["day-of-year"];
  // A week, perhaps, which no form is.
  if (high > 12) return ["day-of-year", "day"];
  if (!next?.numbers) return high === 12 && !next ? ["month"] : ["month", "quarter", "day-of-year"];
  // The next is then the day of the month, unless it counts the hours.
  const [first, last] = [smallest(next.numbers), largest(next.numbers)];
  const mayBeDay = first >= 1 && last <= 31;
  const mayBeHour = !mayBeDay || (last === 24 && high > smallest(numbers));
  return [...(mayBeDay ? ["month" as const] : []), ...(mayBeHour ? ["day-of-year" as const] : [])];
}
