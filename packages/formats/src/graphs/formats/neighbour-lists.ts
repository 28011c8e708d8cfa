import type { Row } from "../../tables/rows.ts";
import type { RawGraph } from "../raw-graph.ts";

/** Whether each node has one list, and is in the lists of all that are in its own. */
export function areMutual(lists: readonly (readonly string[])[]): boolean {
  const byNode = new Map(lists.map(([node, ...others]) => [node, new Set(others)]));
  return (
    byNode.size === lists.length &&
    lists.every(([node, ...others]) => others.every((other) => other !== node && byNode.get(other)?.has(node)))
  );
}

/** Whether each row starts with a node of its own, and names only other rows' nodes, once each. */
export function mayListNeighbours(rows: readonly Row[]): boolean {
  const nodes = new Set(rows.map(({ cells }) => cells[0]));
  const isList = ({ cells }: Row) => new Set(cells).size === cells.length && cells.every((cell) => nodes.has(cell));
  return rows.length > 2 && nodes.size === rows.length && rows.every(isList);
}

/** Lists of one length look like links, or links with weights. `links` are the rows that could be read so. */
export function looksLikeNeighbourLists(all: readonly Row[], links: readonly Row[]): boolean {
  if (links.length === 0) return false;
  const lists = links.map(({ cells }) => cells);
  const named = new Set(lists.flatMap((cells) => cells.slice(1)));
  const alone = all
    .filter(({ cells, line }) => cells.length === 1 && line > links[0].line)
    .map(({ cells }) => cells[0]);
  const isWide = lists[0].length > 2;
  return (
    lists.every(([node, next]) => /:$|^\d+: | -> /.test(node) || next === ":") ||
    // A node whose links were all listed before it stands alone, which would pass for a footer.
    (alone.some((node) => named.has(node)) && (isWide || alone.some((node) => !named.has(node)))) ||
    (isWide && areMutual(lists))
  );
}

/** Each row is a node, perhaps with a colon or an arrow, and then its neighbours. */
export function readNeighbourLists(graph: RawGraph, rows: readonly Row[]): void {
  for (const { cells, line } of rows) {
    const [node, ...others] = cells
      .flatMap((cell, at) => (at === 0 ? cell.split(/:(?:\s+|$)| -> /) : [cell]))
      .filter((cell) => cell !== "" && cell !== ":" && cell !== "->");
    if (node === undefined || !cells[0]) graph.refuse("a list of neighbours must start with its node", line);
    graph.node(node);
    for (const other of others) graph.join(node, other);
  }
}
