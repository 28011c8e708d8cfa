import { writeError, writeOutput } from "@dackf/runtime/terminal";
import type { WrittenTable } from "@dackf/web/grid";

export { shellWord } from "@dackf/formats";

export function print(...lines: string[]): void {
  writeOutput(`${lines.join("\n")}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Progress and warnings go to standard error, so that standard output holds only results. */
export function remark(message: string): void {
  writeError(`${message}\n`);
}

export function warn(message: string | undefined): void {
  if (message) remark(`warning: ${message}`);
}

/** The columns in `textColumns` are set left, and the others right. */
export function table(rows: readonly (readonly string[])[], textColumns: readonly number[] = [0]): string {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const set = (cell: string, column: number) =>
    textColumns.includes(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(set).join("  ").trimEnd()).join("\n");
}

export function writtenTable({ columns, rows, textColumns }: WrittenTable): string {
  return table([columns, ...rows], textColumns);
}
