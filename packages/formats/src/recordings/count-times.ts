import { statSync } from "node:fs";
import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { streamLines } from "../tables/rows.ts";
import type { TextOptions } from "../text/decoding.ts";
import { count } from "../text/words.ts";
import { couldBeTime } from "../times/times.ts";
import type { TableLayout } from "./table-layout.ts";

export function tooManyTimes(where: string): InputError {
  return new InputError(`${where}: the recording has more than the limit of ${count(FILE_LIMITS.recordedTimes)} times`);
}

/**
 * Refuses a recording of too many times in seconds, where reading it would take minutes and gigabytes.
 * It passes over any row that it is unsure of, which the full reading will count.
 */
export async function checkTimeCount(
  layouts: readonly TableLayout[],
  text: TextOptions,
  isRead: (id: string) => boolean,
): Promise<void> {
  const most = FILE_LIMITS.recordedTimes;
  // A row takes two bytes or more.
  if (layouts.reduce((bytes, { path }) => bytes + statSync(path).size, 0) <= 2 * most) return;
  const times = new DistinctTexts(most + 1);
  for (const layout of layouts) {
    const timeOf = timeReader(layout, isRead);
    let line = 0;
    for await (const piece of streamLines(layout.path, layout.separator, text)) {
      for (const row of piece.replace(/\n$/, "").split("\n")) {
        const time = ++line > layout.header.line ? timeOf(row) : undefined;
        if (time !== undefined && times.add(time) > most) throw tooManyTimes(`${layout.path}:${line}`);
      }
    }
  }
}

function timeReader(layout: TableLayout, isRead: (id: string) => boolean): (row: string) => string | undefined {
  const { separator, time: columns, node, component, slots } = layout;
  const rowCounts = new Map<string, number>();
  let usualLength = -1;
  return (row) => {
    const plain = row.includes('"') ? row.replace(/"([^"]*)"/g, (_, cell) => cell.replaceAll(separator, "T")) : row;
    const cells = plain.split(separator);
    const id = node === undefined ? "" : (cells[node] ?? "").trim();
    if (node !== undefined && !isRead(id)) return undefined;
    if (columns.length === 0) {
      if (!/^[^a-z[]*\d/i.test(cells[slots[0]?.columns[0]] ?? "")) return undefined;
      const series = component === undefined ? id : `${id}\n${cells[component]}`;
      const rows = (rowCounts.get(series) ?? 0) + 1;
      if (rowCounts.size < FILE_LIMITS.nodes) rowCounts.set(series, rows);
      return `${rows}`;
    }
    const time = columns.map((column) => cells[column]?.trim()).join(" ");
    // Reading every date would take longer than all the rest.
    if (time.length !== usualLength && !couldBeTime(time)) return undefined;
    usualLength = time.length;
    return time;
  };
}

/** Counts texts by a hash of 53 bits, in a tenth of the memory that a Set would take. */
class DistinctTexts {
  private size = 0;
  private readonly slots: Float64Array;

  constructor(capacity: number) {
    this.slots = new Float64Array(Math.ceil(1.5 * capacity));
  }

  /** Returns how many there are. */
  add(text: string): number {
    const { slots } = this;
    let low = 1;
    let high = 2;
    for (let at = 0; at < text.length; at++) {
      low = Math.imul(low ^ (low >>> 15) ^ text.charCodeAt(at), 0x85ebca6b);
      high = Math.imul(high ^ (high >>> 13) ^ text.charCodeAt(at), 0xc2b2ae35);
    }
    const hash = (high >>> 11) * 2 ** 32 + (low >>> 0) || 1;
    let at = (low >>> 0) % slots.length;
    while (slots[at] !== 0 && slots[at] !== hash) at = (at + 1) % slots.length;
    if (slots[at] === 0) this.size++;
    slots[at] = hash;
    return this.size;
  }
}
