import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { type ByteFile, mebibytes, startsWith } from "../text/bytes.ts";
import { UNITS_MS } from "../text/durations.ts";
import { count, quoted } from "../text/words.ts";
import { type Row, rowOf, SAMPLE_ROWS } from "./rows.ts";
import type { SavedAs } from "./spec.ts";
import { numberCell, type Table } from "./table.ts";

const ZIP = [0x50, 0x4b, 3, 4];
/** A time of day alone is stored as one on the first day of either of Excel's calendars. */
const FIRST_DAYS = ["1899-12-30", "1904-01-01"];

interface SheetOptions extends SavedAs {
  note(message: string): void;
}

export function isWorkbook({ head }: ByteFile): boolean {
  return startsWith(head, ZIP);
}

/** The cells of a sheet of an .xlsx file, as text, row by row from the first. */
export async function readSheet(file: ByteFile, { sheet, decimal, note }: SheetOptions): Promise<string[][]> {
  const refuse = (flaw: string): never => {
    throw new InputError(`${file.path}: ${flaw}`);
  };
  try {
    const { bytes, sheetCount } = await checkedWorkbook(file, refuse);
    const { readSheet: parse } = await import("read-excel-file/universal");
    const read = (which: string | number) =>
      parse(new Blob([bytes]), which, { parseNumber: (text) => numberCell(text, decimal) });
    const rows: unknown[][] = await read(sheet ?? 1).catch((error: Error & { sheets?: string[] }) => {
      if (!error.sheets) throw error;
      if (error.sheets[Number(sheet) - 1] !== undefined) return read(Number(sheet));
      return refuse(
        `sheet: there is no sheet ${quoted(sheet ?? "")}. The sheets are ${error.sheets.map(quoted).join(", ")}`,
      );
    });
    if (sheet === undefined && sheetCount > 1)
      note(`${file.path}: read the first of its ${sheetCount} sheets. For another, set sheet`);
    const spellers = (rows[0] ?? []).map((_, column) => spellerOf(rows.map((row) => row[column])));
    return rows.map((row) => row.map((value, column) => spellers[column](value)));
  } catch (error) {
    if (error instanceof InputError) throw error;
    return refuse(`this Excel workbook cannot be read: ${(error as Error).message.slice(0, 200)}`);
  }
}

/** A small file can unpack to gigabytes, or have one far cell for which every other would be made. */
async function checkedWorkbook(file: ByteFile, refuse: (flaw: string) => never) {
  const tooLarge = `unpacked, the workbook has more than the limit of ${mebibytes(FILE_LIMITS.workbookBytes)}. Save the sheet as CSV`;
  if (file.size > FILE_LIMITS.workbookBytes) refuse(tooLarge);
  const bytes = new Uint8Array(await file.whole());
  const { unzipSync } = await import("fflate");
  let unpacked = 0;
  const sheets = Object.values(
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        if (/\.xml(\.rels)?$/.test(name)) unpacked += originalSize;
        return unpacked > FILE_LIMITS.workbookBytes ? refuse(tooLarge) : /worksheets\/[^/]+\.xml$/.test(name);
      },
    }),
  );
  if (sheets.length === 0)
    refuse("this is a zip archive, and not an .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV");
  for (const xml of sheets) {
    let [rows, columns] = [1, 1];
    for (const [tag, letters, row] of Buffer.from(xml)
      .toString("latin1")
      .matchAll(/<(?:\w+:)?(?:c|row) [^<>]*?\br=["']([A-Z]*)(\d+)[^<>]*>/g)) {
      rows = Math.max(rows, Number(row));
      const column = [...letters].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0);
      if (!tag.endsWith("/>")) columns = Math.max(columns, column);
    }
    if (rows * columns > FILE_LIMITS.sheetCells)
      refuse(
        `a sheet spans ${count(rows)} rows and ${count(columns)} columns, and the limit is ${count(FILE_LIMITS.sheetCells)} cells`,
      );
  }
  return { bytes, sheetCount: sheets.length };
}

/** Spells a column's values. Its dates show only the parts that they have, so that it can be read together with another. */
function spellerOf(column: readonly unknown[]): (value: unknown) => string {
  // The library rounds a millisecond down.
  const rounded = (date: Date) => date.getTime() + Number((date.getTime() + 1) % 10 === 0);
  const dates = column.filter((value) => value instanceof Date);
  const hasDays = dates.some((date) => !FIRST_DAYS.includes(date.toISOString().slice(0, 10)));
  const hasClocks = !hasDays || dates.some((date) => rounded(date) % UNITS_MS.d !== 0);
  return (value) =>
    value instanceof Date
      ? new Date(rounded(value))
          .toISOString()
          .slice(hasDays ? 0 : 11, hasClocks ? 23 : 10)
          .replace("T", " ")
      : String(value ?? "").replace(/[\r\n\t]+/g, " ");
}

export function sheetAsTable({ path, size }: ByteFile, sheet: readonly (readonly string[])[]): Table {
  const rows: Row[] = sheet.map((cells, at) => rowOf(cells, at + 1));
  const scan = async (onRow: (row: Row) => void) => {
    for (const row of rows) onRow(row);
  };
  return { path, bytes: size, lines: [], cuts: [{ rows: rows.slice(0, SAMPLE_ROWS), scan }] };
}

export function sheetAsText(sheet: readonly (readonly string[])[]): string {
  const cell = (text: string) => (text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);
  return sheet.map((cells) => `${cells.map(cell).join("\t")}\n`).join("");
}
