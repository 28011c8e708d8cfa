import { InputError } from "@dackf/estimation";
import type { TextFile } from "../text/decoding.ts";
import { lineEndsIn } from "../text/line-ends.ts";
import { count } from "../text/words.ts";
import { OpenQuote, parseRows, type Row, SAMPLE_ROWS, sampleTable } from "./rows.ts";
import type { Cut, Table } from "./table.ts";

const LONGEST_ROW = 2 ** 24;

/** Text with a row on each line. Only a little of it is held at a time. */
export class DelimitedTable implements Table {
  readonly path: string;
  readonly bytes: number;
  readonly cuts: readonly Cut[];
  readonly lines: readonly string[];

  constructor(
    private readonly text: TextFile,
    separator?: string,
  ) {
    this.path = text.path;
    this.bytes = text.bytes;
    this.lines = text.head.split("\n", SAMPLE_ROWS);
    this.cuts = sampleTable(text.head, separator).map((cut) => ({
      ...cut,
      scan: (onRow) => this.scan(cut.separator, onRow),
    }));
  }

  async countLines(): Promise<number> {
    let lines = 1;
    for await (const piece of this.text.pieces()) lines += lineEndsIn(piece);
    return lines;
  }

  private async scan(separator: string, onRow: (row: Row) => void): Promise<void> {
    const { path } = this;
    let held = "";
    let linesBefore = 0;
    let retryAtLength = 0;
    for await (const piece of this.text.pieces()) {
      held += piece;
      const end = held.length >= retryAtLength && piece.includes("\n") ? held.lastIndexOf("\n") + 1 : 0;
      try {
        const lines = held.slice(0, end);
        for (const row of parseRows(path, lines, separator, linesBefore)) onRow(row);
        linesBefore += lineEndsIn(lines);
        held = held.slice(end);
        if (end > 0) retryAtLength = 0;
      } catch (error) {
        // A quoted cell may go on in the next piece.
        if (!(error instanceof OpenQuote)) throw error;
        retryAtLength = 2 * held.length;
      }
      if (held.length > LONGEST_ROW)
        throw new InputError(
          `${path}:${linesBefore + 1}: ${retryAtLength > 0 ? "a quotation mark from here on is never closed, or " : ""}a row is longer than the limit of ${count(LONGEST_ROW)} characters`,
        );
    }
    for (const row of parseRows(path, held, separator, linesBefore)) onRow(row);
  }
}
