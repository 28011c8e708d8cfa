import { isMissingCell } from "../../tables/decimals.ts";
import { columnKey, type Row } from "../../tables/rows.ts";
import { quoted } from "../../text/words.ts";
import { bareKeysOf, endsIn, isNumber, keysOf, numberIn, trimmed } from "../cells.ts";
import { COORDINATE_NAMES } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";
import { looksLikeNeighbourLists } from "./neighbour-lists.ts";

const WEIGHT_NAME = /^(weight|w|cost|length|distance|capacity)$/i;

/** NumPy and spreadsheets turn the id 12 into 1.2e+01 or 12.0. */
function plainId(cell: string): string {
  return /[.e]|[^ -~]/i.test(cell) && Number.isSafeInteger(numberIn(cell)) ? String(numberIn(cell)) : cell;
}

const CAPTION_WORD = /^(table|figure|graph|network|total|sum|count|mean|average|nodes|vertices|edges|links)\b|[:=]$/i;

/** Among numbered nodes, "gateway 1" may be a link, where "Table 1" is not. This returns what tells them apart. */
function namedLinkTest(graph: RawGraph, rows: readonly Row[], columns: readonly number[], isSure: boolean) {
  const endsOf = ({ cells }: Row) => columns.map((column) => cells[column] ?? "");
  const width = rows.find((row) => endsOf(row).every(isNumber))?.cells.length;
  const uses = new Map<string, number>();
  for (const end of rows.flatMap(endsOf)) uses.set(end, (uses.get(end) ?? 0) + 1);
  const isShared = (end: string) => (uses.get(end) ?? 0) > 1;
  return (row: Row) => {
    const ends = endsOf(row);
    const words = ends.filter((end) => !isNumber(end));
    if (row.cells.length !== width || words.some((word) => !word || CAPTION_WORD.test(word))) return false;
    if (new Set(ends).size > 1 && words.some(isShared)) return true;
    if (words.length > 1 || !(isSure || ends.some(isShared))) return false;
    return (
      isSure ||
      graph.refuse(
        `${quoted(row.cells.join(" "))} may be a caption or a link. Put # before it, or set format to edges`,
        row.line,
      )
    );
  };
}

export function readEdges(
  graph: RawGraph,
  all: readonly Row[],
  isForced: boolean,
  skip: (rows: readonly Row[]) => void,
): void {
  const headerAt = all.slice(0, 20).findIndex(endsIn);
  const [from, to] = headerAt >= 0 ? (endsIn(all[headerAt]) as number[]) : [0, 1];
  const rows = all.slice(headerAt + 1);
  const isNumeric = ({ cells }: Row) => isNumber(cells[from]) && isNumber(cells[to]);
  // Where the ids are numbers, a row of words at either end is a title or a footer.
  const hasNumericIds = rows.filter(isNumeric).length > rows.length / 2;
  const isPlainLink = ({ cells }: Row) => {
    const ends = [cells[from] ?? "", cells[to] ?? ""];
    return hasNumericIds
      ? ends.some(isNumber) && ends.every((end) => isNumber(end) || isMissingCell(end))
      : ends.every(Boolean);
  };
  const isNamedLink = hasNumericIds ? namedLinkTest(graph, rows, [from, to], headerAt >= 0 || isForced) : () => false;
  const links = trimmed(rows, (row) => isPlainLink(row) || isNamedLink(row), skip);
  if (headerAt < 0 && !isForced) refuseIfInDoubt(graph, all, links, hasNumericIds);
  const weight =
    headerAt < 0 ? 2 : bareKeysOf(all[headerAt]).findIndex((key) => WEIGHT_NAME.test(key) || key === "value");
  for (const { cells, line } of links) {
    if ([from, to].some((column) => !cells[column] || (hasNumericIds && isMissingCell(cells[column]))))
      graph.refuse("a link needs two ids", line);
    const [a, b] = [cells[from], cells[to]].map((id) => (hasNumericIds ? plainId(id) : id));
    if (/^\([^)]*$/.test(a))
      graph.refuse(`the id ${quoted(a)} seems cut short at a separator. Save the graph as GraphML, or with tabs`, line);
    graph.join(a, b);
    graph.weigh(cells[weight]);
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
  if (uneven || looksLikeNeighbourLists(all, links))
    refuse("this may list each node's neighbours. If so, set format to neighbours", uneven?.line);

  if (startsWithLabels(links))
    refuse('this may list nodes with their labels, and then links. If so, put a line "#" between them, as in TGF');

  const [first, ...rest] = links;
  if (!first) return;
  const above = all[all.indexOf(first) - 1]?.cells ?? [];
  if (above.length > 2 && above.length === first.cells.length && (above[0] === "" || !WEIGHT_NAME.test(above[2])))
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

/** Whether rows of a number and a name are followed only by links between those numbers. */
function startsWithLabels(rows: readonly Row[]): boolean {
  const end = rows.findIndex(({ cells }) => !isNumber(cells[0]) || isNumber(cells[1]));
  const ids = new Set(rows.slice(0, end).map(({ cells }) => cells[0]));
  return end > 1 && ids.size === end && rows.slice(end).every(({ cells }) => ids.has(cells[0]) && ids.has(cells[1]));
}

function looksLikePositions(all: readonly Row[], links: readonly Row[]): boolean {
  const namesCoordinates = (row: Row) =>
    row.cells.length > 2 &&
    COORDINATE_NAMES.some((pair) => pair.every((names) => bareKeysOf(row).some((key) => names.includes(key))));
  const isFraction = (cell: string) => isNumber(cell) && !Number.isInteger(numberIn(cell));
  const hasFraction = ({ cells }: Row) => cells.length > 2 && isNumber(cells[1]) && cells.slice(0, 2).some(isFraction);
  // Each row has an id of its own, and what follows it is seldom another row's id.
  const [ids, seconds] = [0, 1].map((column) => new Set(links.map(({ cells }) => cells[column])));
  const isRoster =
    links.every(({ cells }) => cells.length === 3 && cells.slice(1).every(isNumber)) &&
    ids.size === links.length &&
    [...seconds].filter((second) => !ids.has(second)).length > Math.max(1, seconds.size / 2);
  // Links share their ends, and places seldom share a coordinate.
  const isScatter =
    links.every(({ cells }) => cells.every(isNumber)) &&
    links.some(({ cells }) => cells.slice(0, 2).some(isFraction)) &&
    Math.min(ids.size, seconds.size) > 1 &&
    ![...seconds].some((second) => ids.has(second) && isFraction(second));
  return isRoster || isScatter || all.slice(0, 20).some(namesCoordinates) || all.some(hasFraction);
}
