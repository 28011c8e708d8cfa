// Graphs that come as tables: edge lists, adjacency matrices and positions.

import { parseRows, type Row, sampleTable } from "../../tables/rows.ts";
import { plural, quoted } from "../../text/words.ts";
import { endsIn } from "../cells.ts";
import type { RawGraph } from "../raw-graph.ts";
import type { GraphFileSpec, GraphFormat } from "../spec.ts";
import { refuseUnread } from "../unread-formats.ts";
import { asMatrix, readMatrix } from "./adjacency.ts";
import { looksCounted, looksLikeMetis, readCountedEdges } from "./counted-edges.ts";
import { readEdges } from "./edge-list.ts";
import { mayListNeighbours, readNeighbourLists } from "./neighbour-lists.ts";
import { readPositions } from "./position-table.ts";
import { looksLikeSif, readSifRows } from "./sif.ts";

type Note = (message: string) => void;

/** NetworkX ends each line of an edge list with a dictionary, whose commas are no separators. */
const DICTIONARY = / \{.*\}$/gm;

const splitRows = (rows: readonly Row[]) => rows.filter(({ cells }) => cells.length > 1).length;
const areMostSplit = (rows: readonly Row[]) =>
  splitRows(rows) > rows.filter(({ cells }) => cells.length > 0).length / 2;

function separatorOf(text: string, spec: GraphFileSpec): string {
  // What stands inside a quoted cell separates nothing.
  const masked = text.replace(/(?<=^|[ \t,;|])"[^"\n]*"(?=[ \t,;|]|$)/gm, "quoted");
  const samples = sampleTable(masked, spec.separator);
  // Where nodes may stand alone on their rows, most rows may have no separator.
  return (samples.find(({ rows }) => areMostSplit(rows)) ?? samples.find(({ rows }) => splitRows(rows)) ?? samples[0])
    .separator;
}

/** Where nothing says what a table is, these are the kinds that it would be wrong to take for links or a matrix. */
function recogniseLookAlike(graph: RawGraph, rows: readonly Row[], spec: GraphFileSpec): GraphFormat | undefined {
  if (graph.extension === ".adjlist") return "neighbours";
  if (rows.slice(0, 20).some(endsIn)) return undefined;
  if (looksLikeMetis(rows)) refuseUnread(graph, "a METIS graph");
  if (spec.radius !== undefined) return undefined;
  if (looksLikeSif(graph, rows)) return "sif";
  return looksCounted(graph, rows) ? "counted-edges" : undefined;
}

const LOOK_ALIKES: Partial<Record<GraphFormat, readonly [string, (graph: RawGraph, rows: readonly Row[]) => void]>> = {
  sif: ["SIF", readSifRows],
  neighbours: ["lists of neighbours", readNeighbourLists],
  "counted-edges": ["an edge list under a line of counts", readCountedEdges],
};

/** Returns what kind of table it was. */
export function readGraphTable(graph: RawGraph, text: string, spec: GraphFileSpec, note: Note): string {
  const dictionaries = text.match(DICTIONARY) ?? [];
  if (!spec.format && graph.extension === ".adjlist" && dictionaries.length > 0)
    refuseUnread(graph, "NetworkX's multiline adjacency list");
  for (const dictionary of dictionaries) graph.weigh(/['"]weight['"]: *(?:np\.\w+\()?([^,})]*)/.exec(dictionary)?.[1]);
  const plain = text.replace(DICTIONARY, "").replace(/^"?sep=."?$/im, "");
  const separator = separatorOf(plain, spec);
  const rows = parseRows(graph.path, plain, separator).filter(({ cells }) => cells.length > 0);
  const format = spec.format ?? recogniseLookAlike(graph, rows, spec);
  const lookAlike = format && LOOK_ALIKES[format];
  if (lookAlike) {
    const [name, read] = lookAlike;
    read(graph, rows);
    return name;
  }
  if (!areMostSplit(rows))
    graph.refuse(
      "this is not a graph in any format that dackf recognises. If it lists each node's neighbours, set format to neighbours",
    );

  const skip = (skipped: readonly Row[]) => {
    if (skipped.length > 0)
      note(
        `${graph.path}: skipped ${plural(skipped.length, "row")} above or below the data, such as line ${skipped[0].line}: ${quoted(skipped[0].cells.join(" "))}`,
      );
  };
  if (spec.format === "positions" || (!spec.format && spec.radius !== undefined)) {
    readPositions(graph, rows, spec, separator, skip);
    return "a table of positions, in two dimensions";
  }
  const matrix = format === "edges" ? undefined : asMatrix(graph, rows, format === "adjacency");
  if (!matrix) {
    if (format === "adjacency") graph.refuse("an adjacency matrix must be square, and hold only numbers");
    readEdges(graph, rows, format === "edges", skip);
    return "an edge list";
  }
  if (!format && mayListNeighbours(rows))
    graph.refuse(
      "this may be an adjacency matrix, or list each node's neighbours. Set format to adjacency or neighbours",
    );
  if (matrix.isRagged && separator === " ")
    graph.refuse("the adjacency matrix has blank cells, and spaces do not show where they are: write 0 there");
  for (const id of matrix.ids) graph.declare(id);
  readMatrix(graph, matrix);
  return "an adjacency matrix";
}
