import type { SavedAs } from "../tables/spec.ts";
import type { TimeSpec } from "../times/spec.ts";

export const CONVENTIONS = ["mathematical", "compass", "wind-from"] as const;

type Names = readonly string[];

/** How to read a recording. docs/own-data.md explains each key. */
export interface RecordingSpec extends SavedAs, TimeSpec {
  /** Names and patterns, or a map from node ids to names. */
  readonly file: Names | Readonly<Record<string, string>>;
  /** False if there is none, or the names to use in place of one. True if the first row is one, whatever it looks like. */
  readonly header?: boolean | Names;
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
  /** For every column, or by column. */
  readonly missing?: Names | Readonly<Record<string, Names>>;
  readonly frozen?: number;
  readonly valid?: readonly [number, number];
  /** Nodes that are listed, but whose cells are not looked at. */
  readonly unread?: Names;
  /** The readings are of a three-phase model, which matters only to the advice in a refusal. */
  readonly isOfGrid?: boolean;
  readonly otherNodes?: "refuse" | "skip";
}
