import type { Link } from "@dackf/estimation";
import type { NodeDescription } from "@dackf/protocol";

export type Position = readonly [number, number];

export interface Graph {
  readonly nodes: readonly NodeDescription[];
  /** In any order, and perhaps more than once. */
  readonly links: readonly Link[];
}

/** Thrown by whatever makes links, as soon as it knows that there will be too many. */
export class TooManyLinks extends Error {}
