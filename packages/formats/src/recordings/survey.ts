import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { DecimalSurvey } from "../tables/decimals.ts";
import { columnKey } from "../tables/rows.ts";
import type { DecimalMark } from "../tables/spec.ts";
import { defused } from "../text/csv-output.ts";
import { flawInId, unknownNode } from "../text/ids.ts";
import { parseReal } from "../text/numbers.ts";
import { count, quoted, withStop } from "../text/words.ts";
import { readTimes, spelt, type Times } from "../times/read-times.ts";
import { type Entry, locate } from "./data-rows.ts";
import type { RecordingSpec } from "./spec.ts";
import type { TableLayout } from "./table-layout.ts";
import { TextIndex } from "./text-index.ts";
import { ValueReader } from "./values.ts";

/** The sensors that readings must belong to. Without it, the readings say what sensors there are. */
export interface KnownSensors {
  readonly ids: readonly string[];
  readonly sizes: readonly number[];
}

/** The distinct times of the tables whose columns of times have the same names. */
interface TimeGroup {
  readonly number: number;
  readonly names: readonly string[];
  /** Each as it is spelt, and its place in the lists below. */
  readonly places: TextIndex;
  /** The line on which each was first seen, and the place from which those lines are each table's. */
  readonly lines: number[];
  readonly tables: { readonly layout: TableLayout; readonly from: number }[];
  /** Empty until the times are read. */
  values: Float64Array;
}

interface Sighting {
  readonly values: ValueReader;
  readonly decimals: DecimalSurvey;
  readonly times: TimeGroup;
}

/** Which nodes and times a recording has, and how its numbers are spelt. */
export class Survey {
  readonly ids: string[];
  readonly sizes: number[];
  readonly otherIds = new Set<string>();
  /** The times are step numbers, or the rows' own. */
  private readonly countsSteps: boolean;
  private readonly nodes = new Map<string, number>();
  private readonly sightings = new Map<TableLayout, Sighting>();
  private readonly groups: TimeGroup[] = [];

  constructor(
    private readonly spec: RecordingSpec,
    private readonly layouts: readonly TableLayout[],
    private readonly known?: KnownSensors,
  ) {
    this.ids = [...(known?.ids ?? [])];
    this.sizes = [...(known?.sizes ?? [])];
    this.countsSteps = !spec.timeFormat && layouts.every(({ countsSteps, time }) => countsSteps || time.length === 0);
    // A run's own tables keep an id from becoming a formula.
    for (const spell of [(id: string) => id, (id: string) => defused(id).trim()])
      for (const [node, id] of this.ids.entries()) this.nodes.set(spell(id), node);
    const groups = new Map<string, TimeGroup>();
    for (const layout of layouts) {
      const nameOf = (column: number) =>
        `${layout.header.cells[column]}${layout.timeUnit ? ` ${layout.timeUnit}` : ""}`;
      const names = layout.time.length > 0 ? layout.time.map(nameOf) : ["row"];
      const key = columnKey(names.join());
      const times = groups.get(key) ?? this.addGroup(names);
      groups.set(key, times);
      this.sightings.set(layout, { values: new ValueReader(spec, layout), decimals: new DecimalSurvey(), times });
    }
  }

  /** Undefined for a node that is skipped. */
  nodeOf(entry: Entry): number | undefined {
    const node = this.nodes.get(entry.id) ?? this.nodes.get(entry.id.normalize());
    if (node !== undefined) return node;
    const id = entry.id.normalize();
    // NumPy, and pandas in a column with gaps, write the id 1 as 1.000e+00 or 1.0.
    const whole = this.known && /^\d+\.0+$|^\d\.\d+e\+\d+$/i.test(id) ? this.nodes.get(`${parseReal(id)}`) : undefined;
    if (whole !== undefined) return whole;
    if (this.known && (this.spec.otherNodes === "skip" || entry.layout.isWide)) {
      if (this.otherIds.size < FILE_LIMITS.nodes) this.otherIds.add(id);
      return undefined;
    }
    const where = locate(entry, entry.layout.node);
    if (this.known) {
      const flaw = withStop(unknownNode(id, this.ids));
      throw new InputError(`${where}: ${flaw} To leave such rows out, set otherNodes to skip`);
    }
    const flaw =
      flawInId(id) ??
      (this.ids.length === FILE_LIMITS.nodes ? `there are more than ${count(FILE_LIMITS.nodes)} nodes` : undefined);
    if (flaw) throw new InputError(`${where}: ${flaw}`);
    this.nodes.set(id, this.ids.length);
    this.sizes.push(1);
    return this.ids.push(id) - 1;
  }

  /** Takes note of an entry of a node. Returns a key to its time, which `timeOf` takes once the times are read. */
  add(entry: Entry, node: number): number {
    const { layout, line, time, component, cells, slot } = entry;
    const { values, times } = this.of(layout);
    for (const column of slot.columns) {
      if (values.isMissing(entry, column)) continue;
      this.seeDecimals(entry, column);
      if (!this.known && component < FILE_LIMITS.sensorSize)
        this.sizes[node] = Math.max(this.sizes[node], component + 1);
    }
    const place = times.places.placeOf(time);
    if (place === times.lines.length) {
      if (times.tables[times.tables.length - 1]?.layout !== layout) times.tables.push({ layout, from: place });
      times.lines.push(line);
      for (const column of layout.time) if (/^\d*[.,]\d+$/.test(cells[column] ?? "")) this.seeDecimals(entry, column);
    }
    return place * this.groups.length + times.number;
  }

  of(layout: TableLayout): Sighting {
    return this.sightings.get(layout) as Sighting;
  }

  markOf(layout: TableLayout): DecimalMark {
    return this.spec.decimal ?? this.of(layout).decimals.mark();
  }

  /** Reads the times, once every entry has been added. */
  readTimes(): Times {
    const groups = this.groups.filter(({ lines }) => lines.length > 0);
    if (groups.length === 0)
      throw new InputError(`${this.layouts[0].table.path}: no row belongs to any node of the topology`);
    const read = groups.map((group) => this.timesOf(group));
    const [first] = read;
    groups.forEach((group, at) => {
      const { values, origin, unitMs, areDates } = read[at];
      const scale = (unitMs ?? 1) / (first.unitMs ?? 1);
      if (areDates !== first.areDates || (scale !== 1 && !(unitMs && first.unitMs)))
        throw new InputError(
          `${this.whereIs(group, 0)}: these times are of another kind than those of ${groups[0].tables[0].layout.table.path}. All must be dates, or all have a unit, or all be plain numbers`,
        );
      group.values = at === 0 ? values : values.map((value) => (value + origin) * scale - first.origin);
    });
    const all = groups.length > 1 ? Float64Array.from(groups.flatMap(({ values }) => [...values])) : first.values;
    return { ...first, values: all };
  }

  timeOf(key: number): number {
    const { groups } = this;
    return groups[key % groups.length].values[Math.floor(key / groups.length)];
  }

  /** The time that the files spell just so, if they have one. */
  timeSpelt(text: string): number | undefined {
    for (const { places, values } of this.groups)
      for (const [at, cells] of places.texts.entries()) if (cells.replaceAll("\t", " ") === text) return values[at];
    return undefined;
  }

  /** The place and spelling of a time, for a message. */
  describe(time: number): string {
    for (const group of this.groups) {
      const at = group.values.indexOf(time);
      if (at >= 0) return `${this.whereIs(group, at)}: ${spelt(group.places.texts[at])}`;
    }
    return `${time}`;
  }

  private seeDecimals(entry: Entry, column: number): void {
    this.of(entry.layout).decimals.see(entry.cells[column], () => locate(entry, column));
  }

  private addGroup(names: readonly string[]): TimeGroup {
    const number = this.groups.length;
    this.groups.push({ number, names, places: new TextIndex(), tables: [], lines: [], values: new Float64Array() });
    return this.groups[number];
  }

  private timesOf(group: TimeGroup): Times {
    const rows = group.places.texts;
    const where = (row: number, column?: number) => this.whereIs(group, row, column);
    if (!this.countsSteps)
      return readTimes({ names: group.names, rows, mark: this.markOf(group.tables[0].layout), where }, this.spec);
    const values = Float64Array.from(rows, Number);
    const odd = values.findIndex((step) => !Number.isInteger(step) || step < 1);
    if (odd < 0) return { values, origin: 0, areDates: false, areCounted: true, areSteps: true };
    throw new InputError(
      `${where(odd)}: ${quoted(rows[odd])} is not a step. Steps are whole numbers, from 1. For other times, set timeFormat to number`,
    );
  }

  private whereIs({ tables, lines }: TimeGroup, row: number, column = 0): string {
    const { layout } = tables[tables.findLastIndex(({ from }) => from <= row)];
    return locate({ layout, line: lines[row] }, layout.time[column]);
  }
}
