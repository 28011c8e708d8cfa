import type { Link } from "@dackf/estimation";

export type Position = readonly [number, number];

export interface Graph {
  readonly nodes: readonly { readonly id: string; readonly position?: Position }[];
  /** In any order, and perhaps more than once. */
  readonly links: readonly Link[];
}

/** Thrown by whatever makes links, as soon as it knows that there will be too many. */
export class TooManyLinks extends Error {}
