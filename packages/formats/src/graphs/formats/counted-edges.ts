// Edge lists under a line of counts: "NODES LINKS [0 or 1]", "NODES NODES LINKS", "NODES", or the two on a line each.
import type { Row } from "../../tables/rows.ts";
import { quoted } from "../../text/words.ts";
import type { RawGraph } from "../raw-graph.ts";
import { expectCount, isWhole, numberNodes } from "./lines.ts";
import { areMutual } from "./neighbour-lists.ts";

interface Counted {
  readonly head: Row;
  readonly nodes: number;
  readonly links?: number;
  readonly body: readonly Row[];
}

function asCounted(rows: readonly Row[]): Counted | undefined {
  const isLone = (row: Row | undefined) => row?.cells.length === 1 && isWhole(row.cells[0]);
  const height = isLone(rows[0]) && isLone(rows[1]) ? 2 : 1;
  const cells = rows.slice(0, height).flatMap((row) => row.cells);
  const isSize = cells.length === 3 && cells[0] === cells[1];
  const hasFlag = cells.length === 3 && Number(cells[2]) <= 1;
  if (cells.length === 0 || !cells.every(isWhole) || (cells.length > 2 && !isSize && !hasFlag)) return undefined;
  const links = cells.length > 1 ? Number(cells[isSize ? 2 : 1]) : undefined;
  return { head: rows[0], nodes: Number(cells[0]), links, body: rows.slice(height) };
}

const endsOf = (body: readonly Row[]) => new Set(body.flatMap(({ cells }) => cells.slice(0, 2)));

/** Whether the ids can be those of so many nodes: numbers from 0 or from 1, or else that many names. */
function fitsNodes(ends: ReadonlySet<string>, nodes: number): boolean {
  return [...ends].every(isWhole)
    ? [...ends].every((end) => Number(end) < nodes + (ends.has("0") ? 0 : 1))
    : ends.size === nodes;
}

/** METIS has the same counts, above a list of neighbours for each node in turn. */
export function looksLikeMetis([head, ...body]: readonly Row[]): boolean {
  if (!head || head.cells.length < 2 || head.cells.length > 4 || !head.cells.every(isWhole)) return false;
  const [nodes, links, weights = 0] = head.cells.map(Number);
  if (body.length !== nodes || nodes < 3) return false;
  // The digits of the third count say whether nodes have sizes and weights, and links weights.
  const ownCells = Math.floor(weights / 100) + (Math.floor(weights / 10) % 10) * Number(head.cells[3] ?? 1);
  const lists = body.map(({ cells }) => cells.slice(ownCells).filter((_, at) => weights % 10 === 0 || at % 2 === 0));
  return lists.flat().length === 2 * links && areMutual(lists.map((list, at) => [String(at + 1), ...list]));
}

/** Whether the first line gives counts. It refuses a line that makes as much sense as a link. */
export function looksCounted(graph: RawGraph, rows: readonly Row[]): boolean {
  const counted = asCounted(rows);
  if (!counted || counted.body.length === 0) return false;
  const { head, nodes, links, body } = counted;
  if (body.some(({ cells }) => cells.length !== body[0].cells.length || cells.length < 2 || cells.length > 3))
    return false;
  // A small matrix may also be under its size.
  if (body.length === nodes && head.cells.length === 1 && body[0].cells.length === nodes) return false;
  const ends = endsOf(body);
  const refuse = (doubt: string) =>
    graph.refuse(`${quoted(head.cells.join(" "))} ${doubt}. Set format to edges or counted-edges`, head.line);
  const fits = fitsNodes(ends, nodes);
  if (head.cells.length === 1 && (links === undefined || ends.size === nodes)) {
    // Where every node has a link, the count is as good as a title.
    if (!fits || ends.size === nodes) return false;
    return nodes !== body.length || refuse("may count the links, or the nodes");
  }
  if (head.cells.length !== body[0].cells.length) return fits || links === body.length;

  const [a, b] = head.cells;
  const isApart = !ends.has(a) && !ends.has(b);
  if (links === body.length && fits) {
    const joinsBoth = ({ cells: [from, to] }: Row) => (from === a && to === b) || (from === b && to === a);
    // As a loop or a repeated link it gives the same graph, and keeps the nodes in the file's order.
    if (ends.size === nodes && ends.has(a) && (a === b || body.some(joinsBoth))) return false;
    // As a link it would stand apart from the rest, or be a loop.
    const isOddLink = isApart ? body.length > 1 : body.length > 2 && a === b;
    return isOddLink || refuse("may be a link, or count the nodes and links");
  }
  const isReversed =
    nodes === body.length && links === ends.size && fitsNodes(ends, links) && (!ends.has(a) || a === b);
  const isMiscounted = ends.size === nodes && (isApart || (fits && 2 * Number(links) === body.length && !ends.has(b)));
  if (body.length > 2 && (isReversed || isMiscounted || (isApart && links === body.length && ends.size <= nodes)))
    refuse("may be a link, or counts that do not quite fit the rows below");
  return false;
}

export function readCountedEdges(graph: RawGraph, rows: readonly Row[]): void {
  const { head, nodes, links, body } =
    asCounted(rows) ?? graph.refuse("the first line must give the number of nodes, and then of links", rows[0]?.line);
  if (links !== undefined && 2 * links !== body.length) expectCount(graph, "links", links, body.length, head.line);
  const ends = endsOf(body);
  const isNumbered = [...ends].every(isWhole) && (fitsNodes(ends, nodes) || ends.size !== nodes);
  const idOf = isNumbered ? numberNodes(graph, String(nodes), head.line, ends.has("0") ? 0 : 1) : undefined;
  for (const { cells, line } of body) {
    if (!cells[0] || !cells[1]) graph.refuse("a link needs two ids", line);
    graph.join(idOf?.(cells[0], line) ?? cells[0], idOf?.(cells[1], line) ?? cells[1]);
    graph.weigh(cells[2]);
  }
  expectCount(graph, "nodes", nodes, graph.nodes.size, head.line);
  if (isNumbered && !ends.has("0") && !ends.has(String(nodes)))
    graph.remarks.push("the nodes are taken to count from 1");
}
