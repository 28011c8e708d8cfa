import type { RawGraph } from "./raw-graph.ts";

/** Formats whose lines could pass for links. Each is known by its extension, or by something near its start. */
const UNREAD: readonly (readonly [name: string, opening: RegExp | undefined, ...extensions: string[]])[] = [
  ["a METIS graph", undefined, ".metis"],
  ["a LEDA graph", /^[ \t]*LEDA\.GRAPH/m],
  ["a UCINET DL file", /^\s*dl\b[\s,]+(n[rcm]?\s*=|n\s+\d+\s+\D|format\b)/i],
  ["a TSPLIB file", /^[ \t]*(EDGE_WEIGHT_TYPE\s*:|(NODE_COORD|EDGE_WEIGHT|EDGE_DATA)_SECTION)/m],
  ["a PSS/E case", /^[ \t]*0[ \t]*\/[ \t]*end of|^@!|^\s*[01],\s*\d+\.\d*\s*(,.*)?\/.*PSS/im, ".rawx"],
  ["a PSS/E case", /^[ \t]*\d+, *'[^'\n]*', *\d+\.\d*, *[1-4],/m],
  ["a case in the IEEE common format", /^BUS DATA FOLLOWS/m],
  ["a PYPOWER case", /\[["']bus["']\]\s*=/],
  ["a GDF file", /^nodedef>/im],
  ["a Netdraw VNA file", /^\*(node|tie) (data|properties)/im],
  ["a Tulip file", /^\s*\(tlp\b/],
  ["a SteinLib file", /^(33D32945|SECTION Graph)/im],
  ["a DIMACS file of another kind than a graph", /^p (cnf|wcnf|aux) /m],
  ["an EPANET network", /^[ \t]*\[JUNCTIONS\]/im],
  ["a Mermaid diagram", /^\s*(graph|flowchart) (TB|TD|BT|LR|RL)\b/],
  ["a graph6 or sparse6 file", /^>>(graph|sparse|digraph)6<</, ".g6", ".s6"],
  ["an LGL file", undefined, ".lgl"],
  ["a Harwell-Boeing matrix", /^[RCPI][SUHZR]A {4,}\d+ +\d+ +\d+/im],
  ["XML that is neither GraphML nor GEXF", /^\s*<(\?xml|!--|!DOCTYPE|(graph|kml|gpx|gxl|osm|html)[\s>])/i],
];

export function refuseUnread(graph: RawGraph, name: string): never {
  return graph.refuse(
    `this looks like ${name}, which dackf does not read. Save it as GraphML or as an edge list, or set format if it is something else`,
  );
}

export function refuseIfUnread(graph: RawGraph, head: string): void {
  for (const [name, opening, ...extensions] of UNREAD)
    if (extensions.includes(graph.extension) || opening?.test(head)) refuseUnread(graph, name);
}
