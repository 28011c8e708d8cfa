import type { SavedAs } from "../tables/spec.ts";

export const CONVENTIONS = ["mathematical", "compass", "wind-from"] as const;

export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

type Names = readonly string[];

/** How to read a recording. docs/own-data.md explains each key. */
export interface RecordingSpec extends SavedAs {
  readonly file: Names;
  readonly time?: Names;
  readonly node?: string;
  readonly component?: string;
  readonly value?: Names;
  readonly re?: Names;
  readonly im?: Names;
  readonly magnitude?: Names;
  readonly angle?: Names;
  readonly convention?: (typeof CONVENTIONS)[number];
  readonly angleUnit?: "degrees" | "radians";
  readonly missing?: Names;
  readonly valid?: readonly [number, number];
  readonly every?: number | string;
  readonly dates?: DateOrder;
  readonly otherNodes?: "refuse" | "skip";
}
