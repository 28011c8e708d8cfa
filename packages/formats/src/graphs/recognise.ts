// Which reader a file goes to: by `format`, or else by its extension, or else by what it holds.
import { DIMACS_PROBLEM, readDimacs } from "./formats/dimacs.ts";
import { readDot } from "./formats/dot.ts";
import { readGml } from "./formats/gml.ts";
import { readJson } from "./formats/json.ts";
import { MATPOWER_BUSES, readMatpower } from "./formats/matpower.ts";
import { readMatrixMarket } from "./formats/matrix-market.ts";
import { readPajek } from "./formats/pajek.ts";
import { readSif } from "./formats/sif.ts";
import { readGraphTable } from "./formats/tables.ts";
import { looksLikeTgf, readTgf } from "./formats/tgf.ts";
import { readGexf, readGraphml } from "./formats/xml.ts";
import type { RawGraph } from "./raw-graph.ts";
import type { GraphFileSpec, GraphFormat } from "./spec.ts";
import { refuseIfUnread } from "./unread-formats.ts";

interface Format {
  readonly extensions?: readonly string[];
  isIn?(text: string, graph: RawGraph): boolean;
  /** Returns the format's name. */
  read(graph: RawGraph, text: string): string;
}

const headOf = (text: string) => text.slice(0, 4000);
const opensWith = (pattern: RegExp) => (text: string) => pattern.test(headOf(text));
const holds = (pattern: RegExp) => (text: string) => pattern.test(text);
const named = (name: string, read: (graph: RawGraph, text: string) => void) => (graph: RawGraph, text: string) => {
  read(graph, text);
  return name;
};

/** The formats that are not tables. An extension that other formats share, such as .net, decides nothing. */
const FORMATS: Partial<Record<GraphFormat, Format>> = {
  graphml: { read: named("GraphML", readGraphml), extensions: [".graphml"], isIn: opensWith(/<graphml[\s>]/) },
  gexf: { read: named("GEXF", readGexf), extensions: [".gexf"], isIn: opensWith(/<gexf[\s>]/) },
  json: { read: readJson, extensions: [".json"], isIn: opensWith(/^\s*(\{|\[\s*[[{])/) },
  geojson: { read: readJson, extensions: [".geojson"] },
  dot: {
    read: named("DOT", readDot),
    extensions: [".dot", ".gv"],
    isIn: opensWith(/^\s*(strict\s+)?(di)?graph\b[^[\n]*\s*\{/im),
  },
  // After DOT, which may also have a line "graph [".
  gml: { read: named("GML", readGml), extensions: [".gml"], isIn: opensWith(/^\s*graph\s*\[/im) },
  pajek: { read: named("Pajek", readPajek), isIn: holds(/^[ \t]*\*[ \t]*vertices\b/im) },
  "matrix-market": { read: named("Matrix Market", readMatrixMarket), isIn: opensWith(/^[ \t]*%+ ?MatrixMarket/im) },
  matpower: { read: named("a MATPOWER case", readMatpower), extensions: [".m"], isIn: holds(MATPOWER_BUSES) },
  dimacs: { read: named("DIMACS", readDimacs), isIn: holds(DIMACS_PROBLEM) },
  sif: { read: named("SIF", readSif), extensions: [".sif"] },
  tgf: { read: named("TGF", readTgf), extensions: [".tgf"], isIn: looksLikeTgf },
};

function recognise(graph: RawGraph, text: string): Format | undefined {
  const formats = Object.values(FORMATS);
  const format =
    formats.find(({ extensions }) => extensions?.includes(graph.extension)) ??
    formats.find(({ isIn }) => isIn?.(text, graph));
  if (!format) refuseIfUnread(graph, headOf(text));
  return format;
}

/** Returns the format's name. */
export function readInto(graph: RawGraph, text: string, spec: GraphFileSpec, note: (message: string) => void): string {
  const format = spec.format ? FORMATS[spec.format] : recognise(graph, text);
  return format ? format.read(graph, text) : readGraphTable(graph, text, spec, note);
}
