import { isMissingCell } from "../../tables/decimals.ts";
import { columnKey, type Row } from "../../tables/rows.ts";
import { quoted } from "../../text/words.ts";
import { COORDINATE_NAMES } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";
import { bareKeysOf, END_NAMES, isNumber, keysOf, numberIn, trimmed } from "./cells.ts";

/** NumPy and spreadsheets turn the id 12 into 1.2e+01 or 12.0. */
function plainId(cell: string): string {
  return /[.e]|[^ -~]/i.test(cell) && Number.isSafeInteger(numberIn(cell)) ? String(numberIn(cell)) : cell;
}

export function readEdges(
  graph: RawGraph,
  all: readonly Row[],
  isForced: boolean,
  skip: (rows: readonly Row[]) => void,
): void {
  const endsIn = (row: Row) =>
    END_NAMES.map((names) => names.map((name) => keysOf(row).indexOf(name))).find((columns) => !columns.includes(-1));
  const headerAt = all.slice(0, 20).findIndex(endsIn);
  const [from, to] = headerAt >= 0 ? (endsIn(all[headerAt]) as number[]) : [0, 1];
  const rows = all.slice(headerAt + 1);
  const isNumeric = ({ cells }: Row) => isNumber(cells[from]) && isNumber(cells[to]);
  // Where the ids are numbers, a row of words is plainly no link.
  const hasNumericIds = rows.filter(isNumeric).length > rows.length / 2;
  const isLink = ({ cells }: Row) => {
    const ends = [cells[from] ?? "", cells[to] ?? ""];
    return hasNumericIds
      ? ends.some(isNumber) && ends.every((end) => isNumber(end) || isMissingCell(end))
      : ends.every(Boolean);
  };
  const links = trimmed(rows, isLink, skip);
  if (headerAt < 0 && !isForced) refuseIfInDoubt(graph, all, links, hasNumericIds);
  for (const { cells, line } of links) {
    if ([from, to].some((column) => !cells[column] || (hasNumericIds && isMissingCell(cells[column]))))
      graph.refuse("a link needs two ids", line);
    const [a, b] = [cells[from], cells[to]].map((id) => (hasNumericIds ? plainId(id) : id));
    if (/^\([^)]*$/.test(a))
      graph.refuse(`the id ${quoted(a)} seems cut short at a separator. Save the graph as GraphML, or with tabs`, line);
    graph.node(a);
    graph.node(b);
    graph.edge(a, b, line);
  }
  const type = headerAt >= 0 ? keysOf(all[headerAt]).indexOf("type") : -1;
  graph.isDirected = links.some(({ cells }) => columnKey(cells[type] ?? "") === "directed");
}

/** Almost any table can be read as links. Without a header that says it is, other kinds must be ruled out. */
function refuseIfInDoubt(graph: RawGraph, all: readonly Row[], links: readonly Row[], hasNumericIds: boolean): void {
  const refuse = (doubt: string, line?: number) =>
    graph.refuse(`${doubt}. If each row is a link between its first two cells, set format to edges`, line);
  if (looksLikePositions(all, links))
    refuse("this looks like a table of positions. Give a radius, within which nodes are linked");
  if (all.some(({ cells }) => cells.length > 3 && cells.slice(1).filter(isNumber).length > 2))
    refuse("this may be an adjacency matrix, but it is not square, or its rows' labels are not its columns'");
  const uneven = links.find(({ cells }) => cells.length !== links[0].cells.length);
  if (uneven || graph.path.endsWith(".adjlist"))
    refuse("this may list each node's neighbours, which dackf does not read", uneven?.line);

  const [first, ...rest] = links;
  const above = all[all.indexOf(first) - 1]?.cells ?? [];
  if (
    above.length > 2 &&
    above.length === first.cells.length &&
    (above[0] === "" || !/^(weight|w|cost|length|distance|capacity)$/i.test(above[2]))
  )
    refuse(
      `it is not clear which of ${quoted(above.join(", "))} are a link's ends. Name them source and target`,
      first.line - 1,
    );
  const isAlone = !rest.some(({ cells }) => cells.slice(0, 2).some((id) => first.cells.slice(0, 2).includes(id)));
  if (!hasNumericIds && links.length > 2 && isAlone)
    refuse(
      `${quoted(first.cells.join(" "))} may be a header or a link. Name the columns source and target`,
      first.line,
    );
}

function looksLikePositions(all: readonly Row[], links: readonly Row[]): boolean {
  const namesCoordinates = (row: Row) =>
    row.cells.length > 2 &&
    COORDINATE_NAMES.some((pair) => pair.every((names) => bareKeysOf(row).some((key) => names.includes(key))));
  const hasFraction = ({ cells }: Row) => cells.length > 2 && isNumber(cells[1]) && !Number.isInteger(Number(cells[1]));
  // Each row has an id of its own, and what follows it is seldom another row's id.
  const [ids, seconds] = [0, 1].map((column) => new Set(links.map(({ cells }) => cells[column])));
  const isRoster =
    links.every(({ cells }) => cells.length === 3 && cells.slice(1).every(isNumber)) &&
    ids.size === links.length &&
    [...seconds].filter((second) => !ids.has(second)).length > Math.max(1, seconds.size / 2);
  return isRoster || all.slice(0, 20).some(namesCoordinates) || all.some(hasFraction);
}
