import { InputError } from "@dackf/estimation";
import { withDecimalPoint } from "../tables/decimals.ts";
import type { DecimalMark } from "../tables/spec.ts";
import { UNITS_MS } from "../text/durations.ts";
import { parseReal } from "../text/numbers.ts";
import { plural, quoted } from "../text/words.ts";
import { instantOf, type NumericForm, namesDay, namesYear } from "./calendar.ts";
import { type Doubt, formOfLoneColumn, formsOfColumns, type TimeColumn } from "./column-forms.ts";
import { namesWeek } from "./column-names.ts";
import { monthNamed, parseDate } from "./dates.ts";
import { evenDigitDates, withSlashes } from "./digit-dates.ts";
import {
  type CalendarForm,
  COUNTED_FORMS,
  type CountedForm,
  DATE_ORDERS,
  type TimeForm,
  type TimeSpec,
} from "./spec.ts";

export const WITH_ZONE = /\d\s?(z\b|utc|gmt)|(:\d\d|t\d+)([.,]\d+)?\s?[+-]\d\d/i;

export interface Times {
  /** Each time less the origin. */
  readonly values: Float64Array;
  /** Taken off, so that nanoseconds since 1970 keep their last digits. */
  readonly origin: number;
  /** The unit of both. Absent for plain numbers, whose unit is not known. */
  readonly unitMs?: number;
  /** They count from 1970. */
  readonly areDates: boolean;
  /** The file has them as numbers in that unit. */
  readonly areCounted: boolean;
  /** They are step numbers, or the rows' own. */
  readonly areSteps?: boolean;
  /** The file spells them with a zone, so they are in UTC. */
  readonly hasZone?: boolean;
  /** They start in 1970 because the file says so, and not for want of a date. */
  readonly namesTheEpoch?: boolean;
}

/** The distinct times of some columns. A row's cells have tabs between them. */
export interface TimeTexts {
  readonly names: readonly string[];
  readonly rows: readonly string[];
  readonly mark: DecimalMark;
  /** Names the place of a row, and of one of its columns. */
  where(row: number, column?: number): string;
}

export function spelt(row: string): string {
  return quoted(row.replaceAll("\t", " "));
}

export function unreadTime(settings = ""): string {
  return `is not a time in any form that dackf reads${settings}. Set time to another column, or to row if each row is the next step`;
}

/** Reads all the times together, since only together do they show their form. */
export function readTimes(texts: TimeTexts, spec: TimeSpec): Times {
  const { names, rows, mark } = texts;
  const columns = names.map((name, at) =>
    columnOf(name, names.length > 1 ? rows.map((row) => row.split("\t")[at]) : rows, mark, names.length > 1),
  );
  const [{ cells, numbers }] = columns;
  const isUnsaid = !spec.timeFormat && typeof spec.every !== "number";
  const digitDates = isUnsaid && columns.length === 1 && numbers && evenDigitDates(cells, numbers);
  if (digitDates) return { ...asDates(digitDates), namesTheEpoch: true };
  const forms = spec.timeFormat ?? guessedForms(texts, columns, spec);
  if (forms && forms.length !== columns.length)
    throw new InputError(`timeFormat: give one for each of the ${plural(columns.length, "column")} of times`);
  const counted = forms?.find(isCounted);
  if (counted && columns.length > 1)
    throw new InputError(
      `timeFormat: ${counted} cannot be one part of a time. It is for a single column that gives the whole time`,
    );
  if (counted) return countedTimes(texts, columns[0], counted);

  const values = forms ? calendarTimes(texts, columns, forms as CalendarForm[], spec) : spelledTimes(texts, rows, spec);
  const isYearless =
    forms?.some((form) => form !== "date" && namesDay(form as NumericForm)) &&
    !forms.some((form) => namesYear(form as CalendarForm));
  if (isYearless) refuseWrap(texts, values, 366 * UNITS_MS.d, "have no year, and seem to pass the new year", "years");
  else if (values.every((time) => time >= 0 && time <= UNITS_MS.d))
    refuseWrap(texts, values, UNITS_MS.d, "have no dates, and seem to pass midnight", "dates");
  return { ...asDates(values), hasZone: WITH_ZONE.test(rows[0]), namesTheEpoch: /(^|[^.,\d])1970/.test(rows[0]) };
}

function asDates(values: Float64Array): Times {
  return { values, origin: 0, unitMs: 1, areDates: true, areCounted: false };
}

function isCounted(form: TimeForm): form is CountedForm {
  return (COUNTED_FORMS as readonly string[]).includes(form);
}

function columnOf(name: string, cells: readonly string[], mark: DecimalMark, isPart: boolean): TimeColumn {
  // A part may be the word for its number, which then says what it is.
  if (isPart && cells.every((cell) => /^q[1-4]$/i.test(cell)))
    return { name: "quarter", cells, numbers: Float64Array.from(cells, (cell) => Number(cell[1])) };
  if (isPart && cells.every((cell) => /^[a-z]+\.?$/i.test(cell) && monthNamed(cell)))
    return { name: "month", cells, numbers: Float64Array.from(cells, monthNamed) };
  const plain = (cell: string) => withDecimalPoint(cell, mark);
  const numbers = new Float64Array(cells.length);
  const areNumbers = cells.every((cell, at) => {
    numbers[at] = parseReal(plain(cell)) ?? Number.NaN;
    return Number.isFinite(numbers[at]);
  });
  return areNumbers ? { name, cells: mark === "." ? cells : cells.map(plain), numbers } : { name, cells };
}

function guessedForms(
  texts: TimeTexts,
  columns: readonly TimeColumn[],
  spec: TimeSpec,
): readonly TimeForm[] | undefined {
  const week = columns.findIndex(({ name, numbers }) => numbers && namesWeek(name));
  if (week >= 0 && columns.length > 1)
    throw new InputError(
      `${texts.where(0, week)}: dackf does not read week numbers as part of a date. Set time to one column that keeps rising, or to row if each row is the next step`,
    );
  const guess: TimeForm | readonly TimeForm[] | Doubt | undefined =
    columns.length === 1 ? formOfLoneColumn(columns[0], typeof spec.every === "number") : formsOfColumns(columns);
  if (typeof guess === "string") return [guess];
  if (!guess || !("among" in guess)) return guess;
  const advice =
    columns.length > 1
      ? "Set timeFormat to a list, with a form for each column of times"
      : "Set timeFormat to one of them";
  throw new InputError(
    `${texts.where(0, guess.column)}: this column may hold ${guess.among.join(" or ")}, and neither its name nor its values decide. ${advice}`,
  );
}

function numbersOf(texts: TimeTexts, { cells, numbers }: TimeColumn, form: TimeForm, column: number): Float64Array {
  if (numbers) return numbers;
  const at = cells.findIndex((cell) => !Number.isFinite(parseReal(withDecimalPoint(cell, texts.mark))));
  throw new InputError(`${texts.where(at, column)}: ${quoted(cells[at])} is not a number, as the form ${form} needs`);
}

function countedTimes(texts: TimeTexts, column: TimeColumn, form: CountedForm): Times {
  const numbers = numbersOf(texts, column, form, 0);
  const kind = { unitMs: UNITS_MS[form.replace("unix-", "")], areDates: form.startsWith("unix-"), areCounted: true };
  if (!column.cells.every((cell) => /^\d{16,30}$/.test(cell))) return { values: numbers, origin: 0, ...kind };
  const origin = BigInt(column.cells[0]);
  return {
    values: Float64Array.from(column.cells, (cell) => Number(BigInt(cell) - origin)),
    origin: Number(origin),
    ...kind,
  };
}

function calendarTimes(
  texts: TimeTexts,
  columns: readonly TimeColumn[],
  forms: readonly CalendarForm[],
  spec: TimeSpec,
): Float64Array {
  const worded = columns.filter((_, at) => forms[at] === "date").map(({ cells }) => withSlashes(cells));
  const numericForms = forms.filter((form) => form !== "date");
  const numbers = forms.flatMap((form, at) => (form === "date" ? [] : [numbersOf(texts, columns[at], form, at)]));
  const joined = () =>
    worded.length === 1 ? worded[0] : texts.rows.map((_, row) => worded.map((cells) => cells[row]).join(" "));
  const values = worded.length > 0 ? spelledTimes(texts, joined(), spec) : new Float64Array(texts.rows.length);
  if (numbers.length === 0) return values;
  const inYear = (year: number) =>
    values.map(
      (time, row) =>
        time +
        instantOf(
          numericForms,
          numbers.map((column) => column[row]),
          year,
        ),
    );
  // Without years, a 29 February or a day 366 shows a leap year.
  const [usual, leap] = [inYear(1970), () => (numericForms.some(namesDay) ? inYear(1972) : usual)];
  const times = usual.some(Number.isNaN) ? leap() : usual;
  const wrong = times.findIndex(Number.isNaN);
  if (wrong < 0) return times;
  throw new InputError(
    `${texts.where(wrong)}: ${spelt(texts.rows[wrong])} is not a time in the form ${forms.join(", ")}. If it has another, set timeFormat`,
  );
}

function spelledTimes({ where }: TimeTexts, cells: readonly string[], { dates }: TimeSpec): Float64Array {
  // Only a date that starts with a short number can be read in several orders.
  const orders = dates ? [dates] : cells.every((cell) => /^\d{4}/.test(cell)) ? DATE_ORDERS.slice(0, 1) : DATE_ORDERS;
  const readings = orders.map((order) => {
    const values = new Float64Array(cells.length);
    for (let at = 0; at < cells.length; at++) {
      values[at] = parseDate(cells[at], order) ?? Number.NaN;
      if (Number.isNaN(values[at])) return { order, values, failedAt: at };
    }
    return { order, values, failedAt: -1 };
  });
  const [first, ...others] = readings.filter(({ failedAt }) => failedAt < 0);
  if (!first) {
    const firstWord = cells.findIndex((cell) => !/^[+-]?[\d.,]+$/.test(cell));
    const at = Math.max(...readings.map(({ failedAt }) => failedAt), firstWord);
    const said = dates ? `, with dates ${dates}` : "";
    const flaw = at > 0 ? `is not a time that is spelt like those before it${said}` : unreadTime(said);
    throw new InputError(`${where(at)}: ${spelt(cells[at])} ${flaw}`);
  }
  for (const other of others) {
    const at = first.values.findIndex((value, place) => value !== other.values[place]);
    if (at < 0) continue;
    const [a, b] = [first, other].map(({ values }) => new Date(values[at]).toISOString().slice(0, 10));
    throw new InputError(
      `${where(at)}: ${spelt(cells[at])} may be ${a} or ${b}, and no other date decides it. Set dates to ${first.order} or ${other.order}`,
    );
  }
  return first.values;
}

/** Refuses times within a period that jump back to its start, over a long stretch that has none. */
function refuseWrap({ where }: TimeTexts, values: Float64Array, periodMs: number, flaw: string, lacking: string): void {
  const sorted = values.slice().sort();
  const acrossTheEnd = sorted[0] + periodMs - sorted[sorted.length - 1];
  const hasHole = sorted.some((time, at) => time - sorted[at - 1] > 2 * acrossTheEnd);
  const at = hasHole ? values.findIndex((time, place) => values[place - 1] - time > periodMs / 2) : -1;
  if (at >= 0)
    throw new InputError(
      `${where(at)}: the times ${flaw} here. Add the column of ${lacking} to time, or set time to row`,
    );
}
