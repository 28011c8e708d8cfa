// Tables as people have them: any separator, with titles, comments and blank rows among the data.
import { InputError } from "@dackf/estimation";
import { CsvError, type Options, parse } from "csv-parse/sync";
import { HEAD_CHARACTERS } from "../text/decoding.ts";

/** How many of a table's rows are enough to find its header. */
export const SAMPLE_ROWS = 300;

export interface Row {
  /** The line on which it ends. */
  readonly line: number;
  /** Trimmed, and without the empty cells at the end. */
  readonly cells: readonly string[];
  /** With them. */
  readonly width?: number;
}

/** A quoted cell is still open where the text ends. */
export class OpenQuote extends InputError {}

/** The mark that starts a comment. Excel's #N/A and #DIV/0! are cells. */
export const COMMENT_MARK = /^[ \t]*(?:#(?!N\/A|[A-Z/0]+[!?])|%|```)/;
const COMMENTS = new RegExp(`${COMMENT_MARK.source}.*$`, "gm");

/** A space stands for any run of spaces and tabs. Earlier ones win, since a table with semicolons may also hold commas. */
export const SEPARATORS = ["\t", ";", ",", "|", " "];

function optionsFor(separator: string): Options {
  return {
    delimiter: separator,
    record_delimiter: "\n",
    relax_quotes: true,
    relax_column_count: true,
    info: true,
  };
}

/** Puts right what csv-parse would take literally: padding around separators, and comments, which may hold a stray quote. */
function tidied(lines: string, separator: string): string {
  const text = ["#", "%", "`"].some((mark) => lines.includes(mark)) ? lines.replace(COMMENTS, "") : lines;
  if (separator === " ") return text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "");
  return text.includes('"')
    ? text
        .replace(new RegExp(`(^|[${separator}]) +"`, "gm"), '$1"')
        .replace(new RegExp(`" +(?=[${separator}]|$)`, "gm"), '"')
    : text;
}

interface Parsed {
  readonly record: string[];
  readonly info: { readonly lines: number };
}

export function rowOf(record: readonly string[], line: number): Row {
  const cells = record.map((cell) => cell.trim());
  while (cells.at(-1) === "") cells.pop();
  return { line, cells, width: record.length };
}

/** A row of bare separators is kept, with no cells, since in a table without times it is a step. */
function isBlank({ cells, width }: Row): boolean {
  return cells.length === 0 && width === 1;
}

function parsed(text: string, options: Options, linesBefore = 0): Row[] {
  const records = parse(text, options) as unknown as Parsed[];
  return records.map(({ record, info }) => rowOf(record, linesBefore + info.lines)).filter((row) => !isBlank(row));
}

/** Of text with no quotes. It cuts the cells straight out of the text, which is far quicker than `split`. */
function splitRows(text: string, separator: string, linesBefore: number): Row[] {
  const rows: Row[] = [];
  const orEnd = (at: number) => (at < 0 ? text.length : at);
  let cut = orEnd(text.indexOf(separator));
  for (let start = 0, line = linesBefore + 1; start <= text.length; line++) {
    const end = orEnd(text.indexOf("\n", start));
    const cells: string[] = [];
    for (; cut < end; cut = orEnd(text.indexOf(separator, start))) {
      cells.push(text.slice(start, cut).trim());
      start = cut + separator.length;
    }
    const row = { line, cells, width: cells.push(text.slice(start, end).trim()) };
    while (cells[cells.length - 1] === "") cells.pop();
    if (!isBlank(row)) rows.push(row);
    start = end + 1;
  }
  return rows;
}

/** `linesBefore` counts the lines of the file above this text. */
export function parseRows(path: string, lines: string, separator: string, linesBefore = 0): Row[] {
  const text = tidied(lines, separator);
  // csv-parse takes ten times as long as splitting, so it gets only text in which the quotes matter.
  const idleQuotes = new RegExp(`(?<=^|[${separator}])"([^"\\n${separator}]*)"(?=[${separator}]|$)`, "gm");
  const unquoted = text.includes('"') ? text.replace(idleQuotes, "$1") : text;
  if (!unquoted.includes('"')) return splitRows(unquoted, separator, linesBefore);
  try {
    return parsed(text, optionsFor(separator), linesBefore);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const where = `${path}:${linesBefore + Number(error.lines)}`;
    if (error.code === "CSV_QUOTE_NOT_CLOSED")
      throw new OpenQuote(`${where}: a quotation mark is opened and never closed`);
    throw new InputError(`${where}: this is not a table: ${error.message}`);
  }
}

/** A table's first rows under each separator that it might have, the likeliest first. */
export function sampleTable(text: string, given?: string): { separator: string; rows: Row[] }[] {
  const declared = /^"?sep=([^\w\\\]^"])"?$/im.exec(text.slice(0, 20))?.[1];
  const head = text.slice(0, HEAD_CHARACTERS).split("\n", SAMPLE_ROWS);
  const whole = (text.length > HEAD_CHARACTERS && head.length > 1 ? head.slice(0, -1) : head).join("\n");
  return ((given ?? declared) ? [(given ?? declared) as string] : SEPARATORS).map((separator) => ({
    separator,
    rows: parsed(tidied(whole, separator), { ...optionsFor(separator), skip_records_with_error: true }),
  }));
}

/** A column's name as it is compared: letter case, spacing and the way accents are stored do not count. */
export function columnKey(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/\s+/g, " ").trim();
}

/** Why a row's cells cannot be matched to the header's, if they cannot. */
export function widthFlaw(cells: number, columns: number, separator: string): string | undefined {
  const counts = `this row has ${cells} cells, but the header has ${columns}`;
  if (separator !== " ")
    return cells > columns ? `${counts}. A number with a comma needs quotes, or another separator` : undefined;
  if (cells > columns) return `${counts}. Spaces separate the cells, so one with a space in it needs quotes`;
  return cells < columns ? `${counts}. Spaces do not show which cell is blank, so write NA in it` : undefined;
}
