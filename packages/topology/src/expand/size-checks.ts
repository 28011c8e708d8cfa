// A few lines of a file can stand for a vast system, since every node has its own matrices after every change.
import type { System, Timeline } from "@dackf/estimation";
import { count } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import { LIMITS } from "../limits.ts";

/** A matrix takes as much memory as this many numbers, besides its entries. */
const MATRIX_OVERHEAD = 20;

export type Shape = readonly [rows: number, cols: number];

/** Counts a system's numbers from their shapes, so that too many are refused before they are made. */
export class SystemBudget {
  private numbers = 0;

  constructor(private readonly source: Source) {}

  /** For a timeline with one value of these shapes at the start, and one more for each change. */
  spend(path: Path, changes: number, shapes: readonly Shape[]): void {
    for (const [rows, cols] of shapes) this.numbers += (1 + changes) * (2 * rows * cols + MATRIX_OVERHEAD);
    if (this.numbers <= LIMITS.systemNumbers) return;
    fail(
      this.source,
      changes > 0 ? ["changes"] : path,
      `written out for every node and change, the matrices would hold more than the limit of ${count(LIMITS.systemNumbers)} numbers. Use fewer nodes, changes or components`,
    );
  }
}

/** A run folder holds the system as one piece of JSON, where a long number counts as often as it is used. */
export function checkStoredSize(source: Source, ...systems: readonly System[]): void {
  const timelines = systems.flatMap(({ dynamics, sensors, correlations, common = [] }): Timeline<object>[] => [
    dynamics,
    common,
    ...sensors,
    ...correlations.map(({ moments }) => moments),
  ]);
  const lengths = new Map<Timeline<object>, number>();
  let total = 0;
  for (const timeline of timelines) {
    const length = lengths.get(timeline) ?? timeline.reduce((sum, entry) => sum + JSON.stringify(entry).length, 0);
    lengths.set(timeline, length);
    total += length;
    if (total > LIMITS.systemBytes) {
      fail(
        source,
        [timeline.length > 1 ? "changes" : "sensors"],
        `written out for every node and change, the matrices would take more than the limit of ${LIMITS.systemBytes / 2 ** 20} MiB. Use fewer nodes, changes or digits`,
      );
    }
  }
}
