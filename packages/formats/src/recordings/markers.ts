import { isMissingCell } from "../tables/decimals.ts";
import { columnKey } from "../tables/rows.ts";
import { parseReal } from "../text/numbers.ts";
import { patternOf } from "./find-files.ts";
import type { RecordingSpec } from "./spec.ts";

/** The cells of one column that mean no reading. */
export class Markers {
  private readonly texts: Set<string>;
  private readonly numbers: Set<number>;

  constructor(markers: readonly string[]) {
    this.texts = new Set(markers.map((marker) => marker.trim().toLowerCase()));
    this.numbers = new Set(markers.flatMap((marker) => parseReal(marker) ?? []));
  }

  hasText(cell: string): boolean {
    return isMissingCell(cell) || (this.texts.size > 0 && this.texts.has(cell.toLowerCase()));
  }

  /** -999 also marks -999.0. */
  hasNumber(value: number): boolean {
    return this.numbers.has(value);
  }
}

export function areForAllColumns(missing: RecordingSpec["missing"]): missing is readonly string[] {
  return Array.isArray(missing);
}

/** Whether a key of `missing` means a column. It may be a pattern, as in "u_{node}" or "*". */
export function namesColumn(key: string, column: string): boolean {
  return patternOf(columnKey(key)).test(columnKey(column));
}

export function markersFor({ missing = [] }: RecordingSpec, column: string): readonly string[] {
  if (areForAllColumns(missing)) return missing;
  return Object.entries(missing).flatMap(([key, markers]) => (namesColumn(key, column) ? markers : []));
}
