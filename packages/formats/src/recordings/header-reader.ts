import { columnKey, type Row } from "../tables/rows.ts";
import { guessInBrackets, quoted } from "../text/words.ts";
import { calendarFormNamed, namesTimeWithUnit, unitNamed } from "../times/column-names.ts";
import { couldBeTime } from "../times/dates.ts";
import { NODE_MARK, patternOf, type RecordingFile } from "./find-files.ts";
import { Markers, markersFor } from "./markers.ts";
import type { RecordingSpec } from "./spec.ts";
import type { Columns, ValueForm } from "./table-layout.ts";

/** What, besides its header, says whose readings a table holds. */
export interface Naming {
  readonly file: RecordingFile;
  readonly isOneOfMany: boolean;
  /** The topology's, if it has any yet. */
  readonly ids?: readonly string[];
  /** Every row is of this one, whatever its columns and its file's name say. */
  readonly soleId?: string;
  /** The key that named the columns of `value`, if it is another. */
  readonly valueKey?: string;
}

const USUAL_TIMES = [["step"], ["timestamp"], ["datetime"], ["date", "time"], ["time"], ["date"]];

/** A row does not name the columns that were asked for. */
export class Mismatch extends Error {
  /** `found` counts the columns that were there, to tell the header from a title. */
  constructor(
    message: string,
    readonly found: number,
  ) {
    super(message);
  }
}

/** Looks for the columns that the settings name in one row. */
export class HeaderReader {
  private readonly keys: string[];
  private readonly used = new Set<number>();

  constructor(
    private readonly header: Row,
    private readonly spec: RecordingSpec,
    private readonly below: readonly Row[],
    /** The row right under the header, which may be a comment. */
    private readonly unitsRow?: Row,
  ) {
    this.keys = header.cells.map(columnKey);
  }

  columns({ file, isOneOfMany, ids, soleId, valueKey }: Naming): Columns {
    const { spec } = this;
    const times = spec.time ?? this.usualTimes();
    const isByRow = times?.join() === "row" && !this.has("row");
    if (!times) this.refuse('time: say which column has the times, or "row" if each row is the next step');
    const time = isByRow ? [] : times.map((name) => this.column("time", name));
    const optional = (key: "node" | "component") =>
      spec[key] !== undefined || this.has(key) ? this.column(key, spec[key] ?? key) : undefined;
    const node = soleId === undefined ? optional("node") : undefined;
    const component = optional("component");
    const namesTime = !isByRow && times.every((name) => this.has(name));
    const timeUnit = time.length === 1 ? this.unitOf(time[0]) : undefined;
    const common = { time, timeUnit, namesTime, countsSteps: columnKey(times.join()) === "step", node, component };

    const isWideByDefault = node === undefined && !file.isNamedByPattern && soleId === undefined;
    const { form, columns } = this.valueColumns(isWideByDefault, valueKey);
    const isWide = soleId === undefined && columns[0].names.some((name) => name.includes(NODE_MARK));
    if (
      !isWide &&
      node === undefined &&
      !isOneOfMany &&
      !file.isNamedByPattern &&
      ids &&
      ids.length > 1 &&
      !ids.includes(file.id)
    ) {
      this.refuse(
        columns[0].names.length === ids.length && !valueKey
          ? `${columns[0].key}: a list gives the components of one node's reading. For a column for each node, give a pattern such as "r{node}", and name the columns with header if need be. Or say which column has the ids, with node`
          : "node: say which column has the node ids",
      );
    }
    const ownId = soleId ?? (!isOneOfMany && ids?.length === 1 ? ids[0] : file.id);
    const id = isWide || node !== undefined ? undefined : ownId;
    const slots = columns[0].names.flatMap((template, at) =>
      (isWide ? this.idsMatching(columns[0].key, template, time, ids) : [id]).map((each) => ({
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

  private usualTimes(): readonly string[] | undefined {
    const withUnits = this.header.cells.filter(namesTimeWithUnit);
    const usual = USUAL_TIMES.find((names) => names.every((name) => this.has(name)));
    return usual ?? (withUnits.length === 1 ? withUnits : undefined);
  }

  private unitOf(column: number): string | undefined {
    if (calendarFormNamed(this.header.cells[column])) return undefined;
    if (column === 0 && this.isRosSimulation()) return "ns";
    const below = this.unitsRow?.cells[column] ?? "";
    return /^[[(]?\p{L}+[\])]?$/u.test(below) ? unitNamed(below) : undefined;
  }

  /** ROS writes %time in nanoseconds, beside columns named field. A simulation's are too small to show that themselves. */
  private isRosSimulation(): boolean {
    const [first, second] = this.below.slice(0, 2).map(({ cells }) => Number(cells[0]));
    return this.keys[0] === "time" && /^field(\.|$)/.test(this.keys[1] ?? "") && first < 1e14 && second - first >= 1e5;
  }

  private valueColumns(
    isWideByDefault: boolean,
    valueKey = "value",
  ): {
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
    if (value) return pair("single", { [valueKey]: value });
    if (this.has("re") || this.has("im")) return pair("parts", { re: ["re"], im: ["im"] });
    if (this.has("value")) return pair("single", { value: ["value"] });
    return isWideByDefault
      ? pair("single", { value: [NODE_MARK] })
      : this.refuse(
          this.phasesAdvice() ??
            "value: say which columns have the readings, with value, re and im, or magnitude and angle",
        );
  }

  /** Ids keep the topology's spelling, whatever the header's letter case. */
  private idsMatching(key: string, template: string, time: readonly number[], ids?: readonly string[]): string[] {
    const pattern = patternOf(template);
    const known = new Map(ids?.map((id) => [columnKey(id), id]));
    const found = this.header.cells.flatMap((cell, at) => {
      const id =
        this.used.has(at) || (!ids && this.holdsRemarks(at, time)) ? undefined : pattern.exec(cell.normalize())?.[1];
      return id === undefined ? [] : [known.get(columnKey(id)) ?? id];
    });
    if (found.length === 0 || (ids && !found.some((id) => known.has(columnKey(id))))) {
      this.refuse(
        template === NODE_MARK
          ? (this.phasesAdvice() ??
              "no column is named after a node. Say which columns hold the readings, with value. If a row is of one node, also say which column has its id, with node")
          : `${key}: no node has a column like ${quoted(template)}`,
      );
    }
    return found;
  }

  /** For a table whose columns of readings were not named, if they may be three phases. */
  private phasesAdvice(): string | undefined {
    const named = ["a", "b", "c"].flatMap((phase, at) => {
      const pattern = new RegExp(`^[uv][_ ]?(${phase}|l${at + 1})n?($|[^a-z\\d])`, "i");
      return this.header.cells.find((cell) => pattern.test(cell)) ?? [];
    });
    if (named.length < 3 && !this.spec.isOfGrid) return undefined;
    const example = named.length < 3 ? "Va, Vb, Vc" : named.map(quoted).join(", ");
    return `nothing says which columns hold the readings. Name three phase voltages in a topology's observations, as in phases: [${example}], or a complex reading with value, or with re and im`;
  }

  /** With no topology to say which columns are nodes, one that has only words is none. */
  private holdsRemarks(column: number, time: readonly number[]): boolean {
    const markers = new Markers(markersFor(this.spec, this.header.cells[column]));
    // Rows of units and footers have words in every column.
    const timed = this.below.filter((row) => time.some((at) => couldBeTime(row.cells[at] ?? "")));
    const rows = timed.length > 0 ? timed : this.below;
    const cells = rows.map((row) => row.cells[column] ?? "").filter((cell) => !markers.hasText(cell));
    return cells.length > 0 && !cells.some((cell) => /^[^a-z]*\d/i.test(cell));
  }

  private has(name: string): boolean {
    return this.matching(name).length > 0;
  }

  /** By their exact name, or else loosely. The first may be named with the mark of the comment that it stands in. */
  private matching(name: string): number[] {
    const where = (names: readonly string[], wanted: string) =>
      names.flatMap((each, at) => (each === wanted ? [at] : []));
    const exact = where(this.header.cells, name);
    if (exact.length > 0) return exact;
    const loose = where(this.keys, columnKey(name));
    return loose.length === 0 && /^[#%]/.test(name) && columnKey(name.slice(1)) === this.keys[0] ? [0] : loose;
  }

  private column(key: string, name: string): number {
    const [at = this.numbered(name), twin] = this.matching(name);
    if (at === undefined)
      this.refuse(`${key}: there is no column ${quoted(name)}${guessInBrackets(name, this.header.cells)}`);
    if (twin !== undefined)
      this.refuse(`${key}: two columns are named ${quoted(name)}. Give one by its number, from 1`);
    this.used.add(at);
    return at;
  }

  /** A column may go by its number, where that cannot be taken for a name. */
  private numbered(name: string): number | undefined {
    const { cells } = this.header;
    const at = /^[1-9]\d*$/.test(name) ? Number(name) - 1 : cells.length;
    return at < cells.length && (cells[at] === "" || !cells.some(couldBeTime)) ? at : undefined;
  }

  private refuse(message: string): never {
    throw new Mismatch(message, this.used.size);
  }
}
