// JSON Lines, and JSON arrays of records. Each key is a column, and what is nested has a name such as wind.speed.
import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import type { TextFile } from "../text/decoding.ts";
import { parseLenientJson } from "../text/json.ts";
import { count, quoted } from "../text/words.ts";
import { type Row, rowOf, SAMPLE_ROWS } from "./rows.ts";
import type { SavedAs } from "./spec.ts";
import { numberCell, type Table } from "./table.ts";

const LONGEST_RECORD = 2 ** 26;

type OnRecord = (record: object, line: number) => void;

export function holdsJsonRecords({ head }: TextFile): boolean {
  return /^\s*(\[\s*)?\{\s*["}]|^\s*\[\s*[[\]]/.test(head);
}

export async function openJsonRecords(text: TextFile, { decimal }: SavedAs): Promise<Table> {
  const refuse = (line: number, flaw: string): never => {
    throw new InputError(`${text.path}:${line}: ${flaw}`);
  };
  const columns = new Map<string, number>();
  const rowFor = (record: object, line: number): Row => {
    const cells: string[] = [];
    const visit = (value: unknown, name: string, depth: number) => {
      if (depth > FILE_LIMITS.nesting) refuse(line, `it is nested more than the limit of ${FILE_LIMITS.nesting} deep`);
      if (typeof value === "object" && value !== null) {
        for (const [key, inner] of Object.entries(value))
          visit(inner, `${name}${depth > 0 ? "." : ""}${Array.isArray(value) ? Number(key) + 1 : key}`, depth + 1);
        return;
      }
      if (!columns.has(name) && columns.set(name, columns.size).size > FILE_LIMITS.jsonColumns)
        refuse(
          line,
          `the records have more than the limit of ${count(FILE_LIMITS.jsonColumns)} different keys. Give a record for each time`,
        );
      cells[columns.get(name) ?? 0] = typeof value === "number" ? numberCell(value, decimal) : String(value ?? "");
    };
    visit(record, "", 0);
    return rowOf(
      Array.from(cells, (cell) => cell ?? ""),
      line,
    );
  };
  const scan = (onRow: (row: Row) => void) => scanRecords(text, (record, line) => onRow(rowFor(record, line)), refuse);

  // A key may first appear in the last record.
  const rows: Row[] = [];
  await scan((row) => rows.length < SAMPLE_ROWS && rows.push(row));
  if (rows.length === 0) refuse(1, "this JSON has no records");
  return {
    path: text.path,
    bytes: text.bytes,
    lines: [],
    cuts: [{ rows, header: rowOf([...columns.keys()], 0), scan }],
  };
}

/** Finds each outermost object, so that a long array is never held whole. */
async function scanRecords(
  text: TextFile,
  onRecord: OnRecord,
  refuse: (line: number, flaw: string) => never,
): Promise<void> {
  let [line, firstLine, depth, records] = [1, 1, 0, 0];
  let [isInString, isEscaped, isInArray] = [false, false, false];
  let held = "";
  const finish = (source: string) => {
    let record: object;
    try {
      record = parseLenientJson(source) as object;
    } catch (error) {
      refuse(firstLine, `this record is not valid JSON: ${(error as Error).message.slice(0, 200)}`);
    }
    const inner = records++ === 0 && !isInArray ? wrappedRecords(record) : undefined;
    for (const each of inner ?? [record]) onRecord(each, firstLine);
  };

  for await (const piece of text.pieces()) {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (character === "\n") line++;
      if (isInString) {
        isInString = isEscaped || (character !== '"' && character !== "\n");
        isEscaped = !isEscaped && character === "\\";
      } else if (character === "{") {
        if (depth++ === 0) [start, firstLine] = [at, line];
      } else if (depth === 0) {
        isInArray ||= character === "[";
        if (!/[\s,[\]]/.test(character))
          refuse(
            line,
            `${quoted(piece.slice(at, at + 20))} is not a record. Each must be a JSON object, with a key for each column`,
          );
      } else if (character === '"') isInString = true;
      else if (character === "}" && --depth === 0) {
        finish(held + piece.slice(start, at + 1));
        held = "";
      }
    }
    if (depth > 0) held += piece.slice(start);
    if (held.length > LONGEST_RECORD)
      refuse(
        firstLine,
        `this record is longer than the limit of ${count(LONGEST_RECORD)} characters, or is never closed`,
      );
  }
  if (depth > 0) refuse(firstLine, "this record is never closed");
}

/** Web services put their records under one key, beside some facts about them. */
function wrappedRecords(wrapper: object): object[] | undefined {
  const isRecord = (value: unknown) => typeof value === "object" && value !== null && !Array.isArray(value);
  const lists = Object.values(wrapper).filter(
    (value) => Array.isArray(value) && value.length > 0 && value.every(isRecord),
  );
  return lists.length === 1 ? lists[0] : undefined;
}
