import { ByteFile } from "../text/bytes.ts";
import { openText, wholeText } from "../text/decoding.ts";
import type { TextOptions } from "../text/encodings.ts";
import { DelimitedTable } from "./delimited-table.ts";
import { holdsJsonRecords, openJsonRecords } from "./json-records.ts";
import type { SavedAs } from "./spec.ts";
import type { Table } from "./table.ts";
import { isWorkbook, readSheet, sheetAsTable, sheetAsText } from "./workbook.ts";

export interface TableOptions extends SavedAs, Omit<TextOptions, "encodingAdvice"> {
  note(message: string): void;
}

const encodingAdvice = "set encoding";

/** Opens a table, which its contents show to be text with separators, a workbook or JSON records. */
export async function openTable(path: string, options: TableOptions): Promise<Table> {
  const file = await ByteFile.open(path, options.maxBytes);
  if (isWorkbook(file)) return sheetAsTable(file, await readSheet(file, options));
  const text = await openText(file, { ...options, encodingAdvice });
  return holdsJsonRecords(text) ? openJsonRecords(text, options) : new DelimitedTable(text, options.separator);
}

/** A file's text, or a workbook's sheet as text with tabs. */
export async function readTextOrSheet(path: string, options: TableOptions): Promise<string> {
  const file = await ByteFile.open(path, options.maxBytes);
  if (isWorkbook(file)) return sheetAsText(await readSheet(file, options));
  return wholeText(await openText(file, { ...options, encodingAdvice }));
}
