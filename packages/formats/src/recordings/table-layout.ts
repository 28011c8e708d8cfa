import { InputError } from "@dackf/estimation";
import { isMissingCell } from "../tables/decimals.ts";
import { columnKey, type Row, sampleTable } from "../tables/rows.ts";
import { closestWord, quoted } from "../text/words.ts";
import { NODE_MARK, patternOf, type RecordingFile } from "./find-files.ts";
import type { RecordingSpec } from "./spec.ts";

export type ValueForm = "single" | "parts" | "polar";

/** Where one complex reading stands in a row. */
export interface Slot {
  /** Absent where the row has a column of ids. */
  readonly id?: string;
  readonly component: number;
  /** One column, or two for `parts` and `polar`. */
  readonly columns: readonly number[];
}

export interface TableLayout {
  readonly path: string;
  readonly separator: string;
  readonly header: Row;
  /** None, if each row is simply the next step. */
  readonly time: readonly number[];
  /** The times are step numbers, as in a run's own tables. */
  readonly countsSteps: boolean;
  readonly node?: number;
  readonly component?: number;
  readonly form: ValueForm;
  readonly slots: readonly Slot[];
  /** Each node has its own columns. */
  readonly isWide: boolean;
}

const USUAL_TIMES = [["step"], ["timestamp"], ["datetime"], ["date", "time"], ["time"], ["date"]];

class Mismatch extends Error {
  /** `found` counts the columns that were there, to tell the header from a title. */
  constructor(
    message: string,
    readonly found: number,
  ) {
    super(message);
  }
}

/** Finds the header, under whichever separator gives one. `ids` are the topology's, if it has any yet. */
export function findLayout(
  file: RecordingFile,
  head: string,
  spec: RecordingSpec,
  context: { isOneOfMany: boolean; ids?: readonly string[] },
): TableLayout {
  let closest: { header: Row; mismatch: Mismatch; score: number } | undefined;
  let narrow: TableLayout | undefined;
  for (const { separator, rows } of sampleTable(head, spec.separator)) {
    // A title has fewer cells than the rows below it, and a header has not.
    const usualWidth = rows.map(({ cells }) => cells.length).sort((a, b) => a - b)[rows.length >> 1];
    for (const header of rows.slice(0, 100)) {
      try {
        const layout = new HeaderReader(header, spec, rows.slice(rows.indexOf(header) + 1)).layout(file, context);
        const found = { ...layout, path: file.path, separator, header };
        const fitsAnyRow = spec.time?.join() === "row" || (layout.isWide && !spec.time?.length);
        if (!fitsAnyRow || header.cells.length >= usualWidth) return found;
        narrow ??= found;
      } catch (mismatch) {
        if (!(mismatch instanceof Mismatch)) throw mismatch;
        const score = mismatch.found + (header.cells.length >= usualWidth ? 0.5 : 0) + Math.min(usualWidth, 40) / 100;
        if (score > (closest?.score ?? -1)) closest = { header, mismatch, score };
      }
    }
  }
  // With no better header, the fault is in the rows that are too wide, and reading them will say so.
  if (narrow) return narrow;
  if (!closest) throw new InputError(`${file.path}: the file has no table in it`);
  const { cells, line } = closest.header;
  throw new InputError(
    `${file.path}:${line}: ${closest.mismatch.message}. The columns are ${cells.slice(0, 30).map(quoted).join(", ")}${cells.length > 30 ? ", …" : ""}`,
  );
}

class HeaderReader {
  private readonly keys: string[];
  private readonly used = new Set<number>();

  constructor(
    private readonly header: Row,
    private readonly spec: RecordingSpec,
    private readonly below: readonly Row[],
  ) {
    this.keys = header.cells.map(columnKey);
  }

  layout(
    file: RecordingFile,
    { isOneOfMany, ids }: { isOneOfMany: boolean; ids?: readonly string[] },
  ): Omit<TableLayout, "path" | "separator" | "header"> {
    const { spec } = this;
    const times = spec.time ?? USUAL_TIMES.find((names) => names.every((name) => this.has(name)));
    const isByRow = times?.join() === "row" && !this.has("row");
    if (!times) this.refuse('time: say which column has the times, or "row" if each row is the next step');
    const time = isByRow ? [] : times.map((name) => this.column("time", name));
    const [node, component] = (["node", "component"] as const).map((key) =>
      spec[key] !== undefined || this.has(key) ? this.column(key, spec[key] ?? key) : undefined,
    );
    const common = { time, countsSteps: columnKey(times.join()) === "step", node, component };

    const isWideByDefault = node === undefined && !file.isNamedByPattern;
    const { form, columns } = this.valueColumns(isWideByDefault);
    const isWide = columns[0].names.some((name) => name.includes(NODE_MARK));
    if (
      !isWide &&
      node === undefined &&
      !isOneOfMany &&
      !file.isNamedByPattern &&
      ids &&
      ids.length > 1 &&
      !ids.includes(file.id)
    ) {
      this.refuse("node: say which column has the node ids");
    }
    const id = isWide || node !== undefined ? undefined : !isOneOfMany && ids?.length === 1 ? ids[0] : file.id;
    const slots = columns[0].names.flatMap((template, at) =>
      (isWide ? this.idsMatching(columns[0].key, template, ids) : [id]).map((each) => ({
        id: each,
        component: at,
        columns: columns.map(({ key, names }) =>
          this.column(
            key,
            names[at].replace(NODE_MARK, () => each ?? ""),
          ),
        ),
      })),
    );
    return { ...common, form, slots, isWide };
  }

  private valueColumns(isWideByDefault: boolean): {
    form: ValueForm;
    columns: { key: string; names: readonly string[] }[];
  } {
    const { value, re, im, magnitude, angle } = this.spec;
    const pair = (form: ValueForm, given: Record<string, readonly string[]>) => ({
      form,
      columns: Object.entries(given).map(([key, names]) => ({ key, names })),
    });
    if (magnitude && angle) return pair("polar", { magnitude, angle });
    if (re && im) return pair("parts", { re, im });
    if (value) return pair("single", { value });
    if (this.has("re") || this.has("im")) return pair("parts", { re: ["re"], im: ["im"] });
    if (this.has("value")) return pair("single", { value: ["value"] });
    return isWideByDefault
      ? pair("single", { value: [NODE_MARK] })
      : this.refuse("value: say which columns have the readings, with value, re and im, or magnitude and angle");
  }

  /** Ids keep the topology's spelling, whatever the header's letter case. */
  private idsMatching(key: string, template: string, ids?: readonly string[]): string[] {
    const pattern = patternOf(template);
    const known = new Map(ids?.map((id) => [columnKey(id), id]));
    const found = this.header.cells.flatMap((cell, at) => {
      const id = this.used.has(at) || (!ids && this.holdsRemarks(at)) ? undefined : pattern.exec(cell.normalize())?.[1];
      return id === undefined ? [] : [known.get(columnKey(id)) ?? id];
    });
    if (found.length === 0 || (ids && !found.some((id) => known.has(columnKey(id))))) {
      this.refuse(
        template === NODE_MARK
          ? "no column is named after a node. For a long table, say which is the node column and which hold the readings"
          : `${key}: no node has a column like ${quoted(template)}`,
      );
    }
    return found;
  }

  /** With no topology to say which columns are nodes, one that has only words is none. */
  private holdsRemarks(column: number): boolean {
    const cells = this.below
      .map((row) => row.cells[column] ?? "")
      .filter((cell) => !isMissingCell(cell) && !this.spec.missing?.includes(cell));
    return cells.length > 0 && !cells.some((cell) => /^[^a-z]*\d/i.test(cell));
  }

  private has(name: string): boolean {
    return this.keys.includes(columnKey(name));
  }

  private column(key: string, name: string): number {
    const wanted = columnKey(name);
    const exact = this.header.cells.indexOf(name);
    const at = exact >= 0 ? exact : this.keys.indexOf(wanted);
    if (at < 0) {
      const guess = closestWord(name, this.header.cells);
      this.refuse(`${key}: there is no column ${quoted(name)}${guess ? ` (did you mean ${quoted(guess)}?)` : ""}`);
    }
    if (exact >= 0 ? this.header.cells.lastIndexOf(name) !== at : this.keys.lastIndexOf(wanted) !== at)
      this.refuse(`${key}: two columns are named ${quoted(name)}`);
    this.used.add(at);
    return at;
  }

  private refuse(message: string): never {
    throw new Mismatch(message, this.used.size);
  }
}
