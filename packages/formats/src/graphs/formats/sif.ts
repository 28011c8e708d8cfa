import type { Row } from "../../tables/rows.ts";
import { isNumber } from "../cells.ts";
import type { RawGraph } from "../raw-graph.ts";
import { linesOf, wordsOf } from "./lines.ts";

/** Cytoscape's usual relations, and the arrows that people type. */
const KNOWN_RELATION = /^(pp|pd|pr|rc|cr|gl|pm|mp|interacts([ _-]with)?|<?[-=–—]+>?|[→↔])$/i;

/** Whether a table with no header has a relation, and not a node, in its second column. */
export function looksLikeSif(graph: RawGraph, all: readonly Row[]): boolean {
  const rows = all.map(({ cells }) => cells).filter((cells) => cells.length > 1);
  if (rows.length === 0 || rows.some((cells) => cells.length < 3 || isNumber(cells[1]))) return false;
  const [sources, relations] = [0, 1].map((column) => new Set(rows.map((cells) => cells[column])));
  const targets = new Set(rows.flatMap((cells) => cells.slice(2)));
  if ([...relations].some((relation) => sources.has(relation) || targets.has(relation))) return false;
  const isChained = [...targets].some((target) => sources.has(target));
  const hasNumbers = [...targets].some(isNumber);
  const isKnown = [...relations].every((relation) => KNOWN_RELATION.test(relation));
  const hasWeights = hasNumbers && (![...sources].every(isNumber) || rows.some((cells) => cells.length > 3));
  // A header's word for the relation would come only once.
  const hasNoHeader = rows.slice(1).some((cells) => cells[1] === rows[0][1]);
  if (!hasWeights && (isKnown || (isChained && hasNoHeader && !hasNumbers))) return true;
  if (isKnown || isChained || (!hasWeights && relations.size <= targets.size && rows.length > 1))
    graph.refuse(
      "the second column may be a link's other end, or a relation between the first and the rest, as in SIF. Set format to edges or sif, or name the columns source and target",
    );
  return false;
}

/** Each row is a node, alone or with a relation and the nodes that it leads to. */
export function readSifRows(graph: RawGraph, rows: readonly Row[]): void {
  for (const { cells, line } of rows) {
    if (cells.length === 2)
      graph.refuse("a row of SIF is a node, a relation and other nodes. If it is a link, set format to edges", line);
    graph.node(cells[0]);
    for (const target of cells.slice(2)) graph.join(cells[0], target);
  }
}

/** Cytoscape's Simple Interaction Format. If it has any tabs, spaces are part of the names. */
export function readSif(graph: RawGraph, text: string): void {
  const lines = [...linesOf(text, /^#/)];
  const hasTabs = lines.some(({ text }) => text.includes("\t"));
  const cellsOf = (text: string) =>
    hasTabs ? text.split(/\t\s*/).map((cell) => cell.trim().replace(/^"(.*)"$/, "$1")) : wordsOf(text);
  const rows = lines.map(({ line, text }) => ({ line, cells: cellsOf(text) }));
  const hasHeader = /^(source|from),[^,]*,(target|to)$/i.test(rows[0]?.cells.join() ?? "");
  if (rows.every(({ cells }) => cells.length === 1) && /[,;|]/.test(text))
    graph.refuse("SIF has tabs or spaces between a node, a relation and other nodes, and this file has neither");
  readSifRows(graph, rows.slice(hasHeader ? 1 : 0));
}
