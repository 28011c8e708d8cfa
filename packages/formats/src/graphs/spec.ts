import type { SavedAs } from "../tables/spec.ts";

export const GRAPH_FORMATS = [
  "graphml",
  "gml",
  "gexf",
  "dot",
  "json",
  "geojson",
  "pajek",
  "matrix-market",
  "matpower",
  "dimacs",
  "tgf",
  "sif",
  "edges",
  "counted-edges",
  "neighbours",
  "adjacency",
  "positions",
] as const;

export type GraphFormat = (typeof GRAPH_FORMATS)[number];

/** How to read a graph. docs/graphs.md explains each key. */
export interface GraphFileSpec extends SavedAs {
  readonly file: string;
  readonly format?: GraphFormat;
  readonly radius?: number;
  readonly id?: string;
  readonly x?: string;
  readonly y?: string;
  readonly latitude?: string;
  readonly longitude?: string;
}
