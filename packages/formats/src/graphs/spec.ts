import type { SavedAs } from "../tables/spec.ts";

export const GRAPH_FORMATS = ["graphml", "gml", "gexf", "dot", "json", "edges", "adjacency", "positions"] as const;

/** How to read a graph. docs/graphs.md explains each key. */
export interface GraphFileSpec extends SavedAs {
  readonly file: string;
  readonly format?: (typeof GRAPH_FORMATS)[number];
  readonly radius?: number;
  readonly id?: string;
  readonly x?: string;
  readonly y?: string;
  readonly latitude?: string;
  readonly longitude?: string;
}
