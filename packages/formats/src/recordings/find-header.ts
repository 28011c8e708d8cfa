// Which row of a table names its columns, if any does.

import { InputError, range } from "@dackf/estimation";
import { isMissingCell } from "../tables/decimals.ts";
import { COMMENT_MARK, columnKey, type Row, rowOf, SEPARATORS, sampleTable } from "../tables/rows.ts";
import type { Cut, Table } from "../tables/table.ts";
import { firstFew, quoted } from "../text/words.ts";
import { couldBeTime } from "../times/dates.ts";
import { HeaderReader, Mismatch, type Naming } from "./header-reader.ts";
import type { RecordingSpec } from "./spec.ts";
import type { Columns, TableLayout } from "./table-layout.ts";

const MOST_ROWS_ABOVE = 100;

interface Candidate {
  readonly cut: Cut;
  readonly header: Row;
  /** A row of the table may be a title or data. The others are headers if they fit at all. */
  readonly origin: "row" | "comment" | "given";
}

/** Finds the header, under whichever separator gives one, and what it says of the columns. */
export function findLayout(table: Table, spec: RecordingSpec, naming: Naming): TableLayout {
  let closest: { header: Row; mismatch: Mismatch; score: number } | undefined;
  let narrow: TableLayout | undefined;
  for (const candidate of candidatesIn(table, spec)) {
    const { cut, origin } = candidate;
    const below = cut.rows.filter(({ line }) => line > candidate.header.line);
    const header = origin === "row" ? withRowNames(table, candidate.header, below) : candidate.header;
    const width = usualWidth(cut.rows);
    // A title has fewer cells than the rows below it, and a header has not.
    const isWideEnough = header.cells.length >= width;
    try {
      const columns = new HeaderReader(header, spec, below, rowUnder(table, cut, header)).columns(naming);
      const isFirst = !cut.rows.some((row) => row.line < header.line && row.cells.length >= width);
      if (origin === "row" && !(isFirst && spec.header === true) && isData(header, columns, below, isFirst, naming))
        throw new Mismatch("", 0);
      if (origin === "given" && table.cuts.length > 1 && !hasTimes(below, columns)) throw new Mismatch(NO_TIMES, 1);
      const layout = { ...columns, table, cut, header };
      if (columns.namesTime || isWideEnough) return layout;
      narrow ??= layout;
    } catch (mismatch) {
      if (!(mismatch instanceof Mismatch)) throw mismatch;
      // Under a separator that is not the file's, a whole line is one cell.
      if (origin === "row" && header.cells.length === 1 && table.cuts.some(({ rows }) => usualWidth(rows) > 2))
        continue;
      const isWords = origin !== "row" || !(isMostlyNumbers(header) || isLikeData(header, below[0] ?? cut.rows.at(-2)));
      // Under a long title, the usual row is the title's, and only the rows below show the table's width.
      const isOverData =
        header.cells.length > width && usualWidth(below) === header.cells.length && below.every(isMostlyNumbers);
      const score =
        (isWords ? mismatch.found + 0.2 : 0) +
        (isWideEnough ? 0.5 : 0) +
        (isWords && isOverData ? 0.15 : 0) +
        Math.min(width, 10) / 100;
      if (score > (closest?.score ?? -1))
        closest = { header, mismatch: isWords ? mismatch : new Mismatch("", 0), score };
    }
  }
  // With no better header, the fault is in the rows that are too wide, and reading them will say so.
  if (narrow) return narrow;
  if (!closest) throw new InputError(`${table.path}: the file has no table in it`);
  const { cells, line } = closest.header;
  const listed = firstFew(cells.map(quoted), 30);
  const where = `${table.path}${line > 0 ? `:${line}` : ""}`;
  if (closest.mismatch.message)
    throw new InputError(`${where}: ${closest.mismatch.message}. The columns are ${listed}`);
  throw new InputError(
    `${where}: the table seems to have no header, since this row is data: ${listed}. Set header to false, and give the columns by number, from 1. If the row does name the columns, set header to true`,
  );
}

const NO_TIMES = "time: that column holds no times";

function* candidatesIn(table: Table, { header }: RecordingSpec): Generator<Candidate> {
  const known = table.cuts[0].header;
  if (known) {
    yield { cut: table.cuts[0], header: known, origin: "given" };
  } else if (header === false || Array.isArray(header)) {
    for (const cut of table.cuts.toSorted((a, b) => Number(usualWidth(b.rows) > 1) - Number(usualWidth(a.rows) > 1))) {
      const width =
        cut.separator === " " ? usualWidth(cut.rows) : Math.max(1, ...cut.rows.map((row) => row.width ?? 0));
      const names: readonly string[] = header || range(width).map((at) => `${at + 1}`);
      yield { cut, header: rowOf(names, 0), origin: "given" };
    }
  } else {
    for (const cut of table.cuts)
      for (const row of cut.rows.slice(0, MOST_ROWS_ABOVE)) yield { cut, header: row, origin: "row" };
    for (const cut of table.cuts)
      for (const row of commentedHeaders(table, cut)) yield { cut, header: row, origin: "comment" };
  }
}

/** Every cell that might be a column's name. */
export function possibleNames(table: Table): string[] {
  // Under a separator that is not the file's, a whole line is one cell.
  const widest = table.cuts.filter((cut) => usualWidth(cut.rows) > 1 && cut.separator !== " ");
  const rows = (widest.length > 0 ? widest.slice(0, 1) : table.cuts).flatMap((cut) => [
    ...(cut.header ? [cut.header] : cut.rows.slice(0, MOST_ROWS_ABOVE)),
    ...commentedHeaders(table, cut),
  ]);
  return [...new Set(rows.flatMap(({ cells }) => cells))];
}

function usualWidth(rows: readonly Row[]): number {
  return rows.map(({ cells }) => cells.length).sort((a, b) => a - b)[rows.length >> 1] ?? 0;
}

/** The comments above the data that have as many cells as it has: the lowest first, and rows of units last. */
function commentedHeaders({ lines }: Table, { rows, separator = " " }: Cut): Row[] {
  const first = rows.find(isMostlyNumbers) ?? rows[0];
  if (!first) return [];
  // A date and its time of day are two cells between spaces, under one name.
  const widths = [usualWidth(rows), first.width, separator === " " ? withWholeTimes(first.cells).length : undefined];
  const headers = lines.slice(0, first.line - 1).flatMap((text, at) => {
    if (!COMMENT_MARK.test(text)) return [];
    const bare = uncommented(text);
    // NumPy writes the header as it is given, whatever stands between the numbers.
    const separators = separator === " " ? SEPARATORS : [separator, ...SEPARATORS];
    const split = separators.map((each) => cellsOf(bare, each));
    split.push(bare.match(/\S+(?:\s+(?:\[[^\]]*\]|\([^)]*\)))?/g) ?? []);
    const cells = split.find(({ length }) => widths.includes(length));
    return cells ? [rowOf(cells, at + 1)] : [];
  });
  const isUnits = ({ cells }: Row) =>
    Number(new Set(cells).size < cells.length || cells.some((cell) => /^[^a-z\d]|\//i.test(cell)));
  return headers.reverse().sort((a, b) => isUnits(a) - isUnits(b));
}

function uncommented(line: string): string {
  return line.replace(/^\s*[#%]+ */, "");
}

function cellsOf(line: string, separator: string): readonly string[] {
  return sampleTable(line, separator)[0].rows[0]?.cells ?? [];
}

function rowUnder({ lines }: Table, { rows, separator = " " }: Cut, { line }: Row): Row | undefined {
  if (line === 0) return undefined;
  if (!COMMENT_MARK.test(lines[line] ?? "")) return rows.find((row) => row.line === line + 1);
  return rowOf(cellsOf(uncommented(lines[line]), separator), line + 1);
}

/** Joins each date to the time of day after it, where spaces have parted them. */
export function withWholeTimes(cells: readonly string[]): string[] {
  const joined: string[] = [];
  for (const cell of cells) {
    const before = joined.at(-1) ?? "";
    const isClock = /^\d\d?:\d\d/.test(cell) && /^\d+[-/.]\w+[-/.]\d+$|^\d{8}$/.test(before);
    const isEnding = /^([ap]m|utc|gmt|z|[+-]\d\d:\d\d|[+-]0\d00)$/i.test(cell) && /:\d\d(\.\d+)?$/.test(before);
    if (isClock || isEnding) joined[joined.length - 1] += ` ${cell}`;
    else joined.push(cell);
  }
  return joined;
}

/** R numbers its rows, in quotes, and gives that column no name. */
function withRowNames({ lines }: Table, header: Row, below: readonly Row[]): Row {
  const isNumbered = ({ line, width }: Row) =>
    width === header.cells.length + 1 && /^"\d+"/.test(lines[line - 1] ?? "");
  const hasBareNumbers = below.some(({ line }) => /[\s,;|]-?[\d.,]+(?:[\s,;|]|$)/.test(lines[line - 1] ?? ""));
  return hasBareNumbers && below.every(isNumbered) ? rowOf(["", ...header.cells], header.line) : header;
}

function isMostlyNumbers({ cells }: Row): boolean {
  const filled = cells.filter((cell) => !isMissingCell(cell));
  return filled.length > 0 && filled.filter(couldBeTime).length > filled.length / 2;
}

/** The same as its neighbour but for its digits, or with numbers in just the same columns. */
function isLikeData({ cells }: Row, neighbour?: Row): boolean {
  if (!neighbour || !/\d/.test(cells.join())) return false;
  const shape = (row: readonly string[]) => row.join().replace(/[\d.-]+/g, "0");
  const numbersIn = (row: readonly string[]) => row.map(couldBeTime).join();
  return (
    shape(cells) === shape(neighbour.cells) ||
    (cells.some(couldBeTime) && numbersIn(cells) === numbersIn(neighbour.cells))
  );
}

function hasTimes(rows: readonly Row[], { time }: Columns): boolean {
  const timed = rows.filter(
    ({ cells }) =>
      time.every((column) => /\d|^[a-z]+$/i.test(cells[column] ?? "")) &&
      couldBeTime(time.map((column) => cells[column]).join(" ")),
  );
  return time.length === 0 || timed.length > rows.length / 4;
}

/** Whether a row that has all the names that were asked for is data all the same, whose numbers happen to match them. */
function isData(
  { cells }: Row,
  { time, slots }: Columns,
  below: readonly Row[],
  isFirst: boolean,
  { ids }: Naming,
): boolean {
  const used = time.length > 0 ? time : slots.flatMap(({ columns }) => columns);
  if (!used.every((column) => couldBeTime(cells[column] ?? ""))) return false;
  if (!isFirst || !cells.every((cell) => /^\d+$/.test(cell)) || new Set(cells).size < cells.length) return true;
  // Whole numbers can be names: pandas' 0, 1, 2, or the ids of nodes.
  const counts =
    cells.length > 1 && Number(cells[0]) <= 1 && cells.every((cell, at) => Number(cell) === Number(cells[0]) + at);
  const isAboveFractions =
    below.filter((row) => row.cells.some((cell) => /\d[.,]\d/.test(cell))).length > below.length / 2;
  if (time.length > 0) return !(counts && isAboveFractions);
  const keys = new Set(ids?.map(columnKey));
  return !(ids ? cells.every((cell) => keys.has(cell)) || isAboveFractions : counts || isAboveFractions);
}
