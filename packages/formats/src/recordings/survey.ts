import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { DecimalSurvey } from "../tables/decimals.ts";
import { defused } from "../text/csv-output.ts";
import { flawInId, unknownNode } from "../text/ids.ts";
import { count } from "../text/words.ts";
import { tooManyTimes } from "./count-times.ts";
import { type Entry, locate } from "./data-rows.ts";
import type { ValueReader } from "./values.ts";

/** The sensors that readings must belong to. Without it, the readings say what sensors there are. */
export interface KnownSensors {
  readonly ids: readonly string[];
  readonly sizes: readonly number[];
}

/** The first pass over a recording: which nodes and times it has, and how its numbers are spelt. */
export class Survey {
  readonly ids: string[];
  readonly sizes: number[];
  /** Each distinct time as it is spelt, and its place in this map. */
  readonly times = new Map<string, number>();
  /** Where each was first seen. */
  readonly firstSeen: Pick<Entry, "layout" | "line">[] = [];
  /** For each node and component, the places of the times at which it has a row. */
  readonly series: number[][][] = [];
  readonly decimals = new Map<string, DecimalSurvey>();
  readonly otherIds = new Set<string>();
  private readonly nodes = new Map<string, number>();

  constructor(
    private readonly values: ValueReader,
    private readonly known: KnownSensors | undefined,
    private readonly skipsOthers: boolean,
  ) {
    this.ids = [...(known?.ids ?? [])];
    this.sizes = [...(known?.sizes ?? [])];
    // A run's own tables keep an id from becoming a formula.
    for (const spell of [(id: string) => id, (id: string) => defused(id).trim()])
      for (const [node, id] of this.ids.entries()) this.nodes.set(spell(id), node);
  }

  /** Undefined for a node that is skipped. */
  nodeOf(entry: Entry): number | undefined {
    const node = this.nodes.get(entry.id) ?? this.nodes.get(entry.id.normalize());
    if (node !== undefined) return node;
    const id = entry.id.normalize();
    const where = locate(entry, entry.layout.node);
    if (this.known && (this.skipsOthers || entry.layout.isWide)) {
      if (this.otherIds.size < FILE_LIMITS.nodes) this.otherIds.add(id);
      return undefined;
    }
    if (this.known)
      throw new InputError(
        `${where}: ${unknownNode(id, this.ids)}${/[.?]$/.test(unknownNode(id, this.ids)) ? "" : "."} To leave such rows out, set otherNodes to skip`,
      );
    const flaw =
      flawInId(id) ??
      (this.ids.length === FILE_LIMITS.nodes ? `there are more than ${count(FILE_LIMITS.nodes)} nodes` : undefined);
    if (flaw) throw new InputError(`${where}: ${flaw}`);
    this.nodes.set(id, this.ids.length);
    this.sizes.push(0);
    return this.ids.push(id) - 1;
  }

  add(entry: Entry): void {
    const node = this.nodeOf(entry);
    if (node === undefined) return;
    const { layout, line, time, component, cells } = entry;
    const most = this.known ? this.sizes[node] : FILE_LIMITS.sensorSize;
    if (component >= most)
      throw new InputError(
        `${locate(entry, layout.component)}: node ${this.ids[node]} has no component ${component + 1}, since its sensor has ${most}`,
      );
    this.sizes[node] = Math.max(this.sizes[node], component + 1);

    const decimals = this.decimals.get(layout.path) ?? new DecimalSurvey();
    this.decimals.set(layout.path, decimals);
    for (const column of entry.slot.columns)
      if (!this.values.isMissing(cells[column] ?? "")) decimals.see(cells[column], () => locate(entry, column));
    if (!this.times.has(time)) {
      if (this.times.size === FILE_LIMITS.recordedTimes) throw tooManyTimes(locate(entry));
      // A copy, since a slice would keep its whole piece of the file in memory.
      this.times.set(Buffer.from(time).toString(), this.times.size);
      this.firstSeen.push({ layout, line });
      if (/^[\d.,]+$/.test(time) && !/\..*\./.test(time)) decimals.see(time, () => locate(entry, layout.time[0]));
    }
    this.series[node] ??= [];
    this.series[node][component] ??= [];
    this.series[node][component].push(this.times.get(time) as number);
  }
}
