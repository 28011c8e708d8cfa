// Tables as people have them: any separator, with titles, comments and blank rows among the data.
import { Readable } from "node:stream";
import { InputError } from "@dackf/estimation";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { streamText, type TextOptions } from "../text/decoding.ts";

export interface Row {
  /** The line on which it ends. */
  readonly line: number;
  /** Trimmed, and without the empty cells at the end. */
  readonly cells: readonly string[];
}

/** A space stands for any run of spaces and tabs. Earlier ones win, since a table with semicolons may also hold commas. */
const SEPARATORS = ["\t", ";", ",", "|", " "];
const SAMPLE_CHARACTERS = 2 ** 18;
const SAMPLE_LINES = 300;
const LONGEST_ROW = 2 ** 24;

function optionsFor(separator: string): Options {
  return {
    delimiter: separator,
    record_delimiter: "\n",
    relax_quotes: true,
    relax_column_count: true,
    info: true,
    max_record_size: LONGEST_ROW,
  };
}

/** Puts right what csv-parse would take literally: padding around separators, and comments, which may hold a stray quote. */
function tidied(lines: string, separator: string): string {
  const text = lines.replace(/^[ \t]*(?:#(?!N\/A|[A-Z/0]+[!?])|%|```).*$/gm, "");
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

function rowOf({ record, info }: Parsed): Row | undefined {
  const cells = record.map((cell) => cell.trim());
  // A row of bare separators is kept, with no cells, since in a table without times it is a step.
  if (cells.length === 1 && cells[0] === "") return undefined;
  while (cells.at(-1) === "") cells.pop();
  return { line: info.lines, cells };
}

function unreadable(path: string, error: unknown): unknown {
  if (!(error instanceof CsvError)) return error;
  const cause =
    error.code === "CSV_QUOTE_NOT_CLOSED"
      ? "a quotation mark is opened and never closed"
      : `this is not a table: ${error.message}`;
  return new InputError(`${path}:${error.lines}: ${cause}`);
}

export function parseRows(path: string, text: string, separator: string): Row[] {
  try {
    return (parseAll(tidied(text, separator), optionsFor(separator)) as unknown as Parsed[]).flatMap(
      (parsed) => rowOf(parsed) ?? [],
    );
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** A table's first rows under each separator that it might have, the likeliest first. */
export function sampleTable(text: string, given?: string): { separator: string; rows: Row[] }[] {
  const declared = /^"?sep=(.)"?$/im.exec(text.slice(0, 20))?.[1];
  const head = text.slice(0, SAMPLE_CHARACTERS).split("\n", SAMPLE_LINES);
  const whole = (text.length > SAMPLE_CHARACTERS && head.length > 1 ? head.slice(0, -1) : head).join("\n");
  return ((given ?? declared) ? [(given ?? declared) as string] : SEPARATORS).map((separator) => {
    const parsed = parseAll(tidied(whole, separator), {
      ...optionsFor(separator),
      skip_records_with_error: true,
    }) as unknown as Parsed[];
    return { separator, rows: parsed.flatMap((one) => rowOf(one) ?? []) };
  });
}

export async function readHead(path: string, options: TextOptions): Promise<string> {
  let head = "";
  for await (const piece of streamText(path, options)) {
    head += piece;
    if (head.length > SAMPLE_CHARACTERS) break;
  }
  return head;
}

/** The file in pieces of whole lines, tidied. */
export async function* streamLines(path: string, separator: string, options: TextOptions): AsyncGenerator<string> {
  let held = "";
  for await (const piece of streamText(path, options)) {
    const end = piece.lastIndexOf("\n") + 1;
    if (end > 0) yield tidied(held + piece.slice(0, end), separator);
    held = end > 0 ? piece.slice(end) : held + piece;
    if (held.length > LONGEST_ROW)
      throw new InputError(`${path}: a line is longer than the limit of ${LONGEST_ROW} characters`);
  }
  yield tidied(held, separator);
}

/** Calls `onRow` for each row, holding only a little of the file at a time. */
export async function streamRows(
  path: string,
  separator: string,
  options: TextOptions,
  onRow: (row: Row) => void,
): Promise<void> {
  const text = Readable.from(streamLines(path, separator, options));
  const parser = text.pipe(parse(optionsFor(separator)));
  text.on("error", (error) => parser.destroy(error));
  try {
    for await (const parsed of parser) {
      const row = rowOf(parsed);
      if (row) onRow(row);
    }
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    text.destroy();
  }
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
  return cells < columns ? `${counts}. Spaces do not show which is blank: write NA there` : undefined;
}
