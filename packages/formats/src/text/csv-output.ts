const PLAIN_NUMBER = /^[+-]?\d+(\.\d+)?$/;

/** Text that a spreadsheet would run as a formula gets a leading apostrophe, and so does a leading apostrophe. */
export function defused(text: string): string {
  return /^\s*[=+\-@']/.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text;
}

/** Users' text as one cell of a CSV file. */
export function csvCell(text: string): string {
  const safe = defused(text);
  return /[",;\t\n\r]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export type Cell = string | number | undefined;

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

/** A number that is not finite is an empty cell. */
export function csvText({ columns, rows }: Table): string {
  const cell = (value: Cell) =>
    typeof value === "string" ? csvCell(value) : value !== undefined && Number.isFinite(value) ? String(value) : "";
  return [columns, ...rows].map((row) => `${row.map(cell).join(",")}\n`).join("");
}

/** The same text as `String`. V8 caches that one's results in its old heap, where a run's millions of numbers would pile up. */
export function uncachedString(value: number): string {
  return Number.isFinite(value) ? JSON.stringify(value) : String(value);
}
