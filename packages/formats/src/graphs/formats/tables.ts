// Graphs that come as tables: edge lists, adjacency matrices and positions.

import { parseRows, type Row, sampleTable } from "../../tables/rows.ts";
import { quoted } from "../../text/words.ts";
import type { RawGraph } from "../raw-graph.ts";
import type { GraphFileSpec } from "../spec.ts";
import { asMatrix, readMatrix } from "./adjacency.ts";
import { readEdges } from "./edge-list.ts";
import { readPositions } from "./position-table.ts";

type Note = (message: string) => void;

/** Returns what kind of table it was. */
export function readGraphTable(graph: RawGraph, text: string, spec: GraphFileSpec, note: Note): string {
  // NetworkX ends each line of an edge list with a dictionary, whose commas are no separators.
  const plain = text.replace(/ \{.*\}$/gm, "").replace(/^"?sep=."?$/im, "");
  const splitsMost = ({ rows }: { rows: Row[] }) =>
    rows.filter(({ cells }) => cells.length > 1).length > rows.filter(({ cells }) => cells.length > 0).length / 2;
  const separator =
    sampleTable(plain, spec.separator).find(splitsMost)?.separator ??
    graph.refuse("this is not a graph in any format that dackf reads");
  const rows = parseRows(graph.path, plain, separator).filter(({ cells }) => cells.length > 0);
  const skip = (skipped: readonly Row[]) => {
    if (skipped.length > 0)
      note(
        `${graph.path}: skipped ${skipped.length} row${skipped.length > 1 ? "s" : ""} above or below the data, such as line ${skipped[0].line}: ${quoted(skipped[0].cells.join(" "))}`,
      );
  };
  if (spec.format === "positions" || (!spec.format && spec.radius !== undefined)) {
    readPositions(graph, rows, spec, separator, skip);
    return "a table of positions, in two dimensions";
  }
  const matrix = spec.format === "edges" ? undefined : asMatrix(graph, rows, spec.format === "adjacency");
  if (!matrix && spec.format === "adjacency") graph.refuse("an adjacency matrix must be square, and hold only numbers");
  if (matrix?.isRagged && separator === " ")
    graph.refuse("the adjacency matrix has blank cells, and spaces do not show where they are: write 0 there");
  if (matrix) readMatrix(graph, matrix);
  else readEdges(graph, rows, spec.format === "edges", skip);
  return matrix ? "an adjacency matrix" : "an edge list";
}
