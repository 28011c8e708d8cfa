import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { count } from "../text/words.ts";
import { type Entry, locate, scanTable } from "./data-rows.ts";
import type { TableLayout } from "./table-layout.ts";

/** Refuses a recording of too many times in seconds, where keeping them all would take minutes and gigabytes. */
export async function checkTimeCount(
  layouts: readonly TableLayout[],
  isRead: (entry: Entry) => boolean,
): Promise<void> {
  const most = FILE_LIMITS.recordedTimes;
  // A row takes two bytes or more.
  if (layouts.reduce((bytes, { table }) => bytes + table.bytes, 0) <= 2 * most) return;
  let rows = 0;
  for (const { table } of layouts) rows += (await table.countLines?.()) ?? table.bytes / 2;
  if (rows <= most) return;
  const times = new DistinctTexts(most + 1);
  let last = "";
  for (const layout of layouts) {
    await scanTable(layout, (entry) => {
      if (entry.time === last || !isRead(entry)) return;
      last = entry.time;
      if (times.add(last) > most)
        throw new InputError(`${locate(entry)}: the recording has more than the limit of ${count(most)} times`);
    });
  }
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
