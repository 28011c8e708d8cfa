import type { Row } from "./rows.ts";
import type { DecimalMark } from "./spec.ts";

/** One way of cutting a file into cells. */
export interface Cut {
  /** A space stands for any run of spaces. Absent where the format itself has cells. */
  readonly separator?: string;
  /** The first rows. */
  readonly rows: readonly Row[];
  /** The header, where the format itself says what it is. */
  readonly header?: Row;
  /** Calls `onRow` for each row of the file. */
  scan(onRow: (row: Row) => void): Promise<void>;
}

/** A file of rows and cells, whatever its format. */
export interface Table {
  /** No fewer than its rows, where that can be found far quicker than by a scan. */
  countLines?(): Promise<number>;
  readonly path: string;
  /** Unpacked. */
  readonly bytes: number;
  /** The likeliest first. */
  readonly cuts: readonly Cut[];
  /** The first lines of a text file as they stand, comments and quotes included. */
  readonly lines: readonly string[];
}

/** A number from a format that has types, as a cell that only the given decimal mark fits. */
export function numberCell(number: number | string, mark: DecimalMark = "."): string {
  return String(number)
    .replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0")
    .replace(".", mark);
}
