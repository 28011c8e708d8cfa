import { existsSync } from "node:fs";
import { Damage } from "./damage.ts";
import { type Line, readLines } from "./files.ts";

/** How many rows a step may have. */
export interface RowCount {
  readonly least: number;
  readonly most: number;
}

export function exactly(rows: number): RowCount {
  return { least: rows, most: rows };
}

/** One of the run's own CSV files, read a step at a time. */
export class TableReader {
  private readonly lines: Generator<Line, void>;
  private line?: Line;

  constructor(
    private readonly path: string,
    /** Where the next row starts. */
    public offset: number,
    private readonly nodesByCell?: ReadonlyMap<string, number>,
  ) {
    this.lines = readLines(path, offset);
    this.advance();
    // Past the header.
    if (offset === 0) this.advance();
  }

  /**
   * Reads a step. `placeOf` gives the numbers that a node's rows fill, which must be NaN until then, or nothing if
   * the node should have no row.
   */
  read(step: number, { least, most }: RowCount, placeOf: (node: number) => Float64Array | undefined): void {
    let rows = 0;
    for (; this.line; this.advance(), rows++) {
      const { text, number } = this.line;
      const afterStep = text.indexOf(",");
      const rowStep = Number(text.slice(0, afterStep));
      if (rowStep > step || (rows === most && rowStep !== step)) break;
      const beforeIm = text.lastIndexOf(",");
      const beforeRe = text.lastIndexOf(",", beforeIm - 1);
      const beforeComponent = text.lastIndexOf(",", beforeRe - 1);
      const node = this.nodesByCell ? this.nodesByCell.get(text.slice(afterStep + 1, beforeComponent)) : 0;
      const place = node === undefined ? undefined : placeOf(node);
      const at = 2 * (Number(text.slice(beforeComponent + 1, beforeRe)) - 1);
      const re = Number.parseFloat(text.slice(beforeRe + 1, beforeIm));
      const im = Number.parseFloat(text.slice(beforeIm + 1));
      const isSound = rowStep === step && rows < most && at % 2 === 0 && Number.isFinite(re + im);
      if (!isSound || !place || !Number.isNaN(place[at]))
        throw new Damage(`${this.path}:${number}`, "this row is not as the run wrote it");
      place[at] = re;
      place[at + 1] = im;
    }
    if (!this.line && !existsSync(this.path)) throw new Damage(this.path, "the file is missing");
    if (rows < least)
      throw new Damage(
        this.path,
        `it ${this.line ? "lacks rows of" : "ends before the end of"} step ${step}`,
        !this.line,
      );
  }

  private advance(): void {
    this.offset = this.line?.end ?? this.offset;
    this.line = this.lines.next().value ?? undefined;
  }
}
