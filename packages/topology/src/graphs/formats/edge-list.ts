import { quoted } from "../../suggest.ts";
import { isMissingCell } from "../../tables/decimals.ts";
import { columnKey, type Row } from "../../tables/rows.ts";
import { COORDINATE_NAMES } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";
import { END_NAMES, isNumber, keysOf, numberIn, trimmed } from "./cells.ts";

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
  const hasPositions = all
    .slice(0, 20)
    .some(
      (row) =>
        COORDINATE_NAMES.some(([xs, ys]) =>
          [xs, ys].every((names) => keysOf(row).some((key) => names.includes(key))),
        ) && row.cells.length > 2,
    );
  if (
    !isForced &&
    headerAt < 0 &&
    (hasPositions ||
      rows.some(({ cells }) => cells.length > 2 && isNumber(cells[1]) && !Number.isInteger(Number(cells[1]))))
  ) {
    graph.refuse(
      "this looks like a table of positions. Give a radius, within which nodes are linked; or if it is an edge list, set format to edges",
    );
  }
  if (
    !isForced &&
    headerAt < 0 &&
    rows.some(({ cells }) => cells.length > 3 && cells.slice(1).filter(isNumber).length > 2)
  ) {
    graph.refuse(
      "this may be an adjacency matrix, but it is not square, or its rows' labels are not its columns'. If it is an edge list, set format to edges",
    );
  }
  // Where the ids are numbers, a row of words is plainly no link.
  const hasNumericIds = rows.filter(isNumeric).length > rows.length / 2;
  const isLink = ({ cells }: Row) => {
    const ends = [cells[from] ?? "", cells[to] ?? ""];
    return hasNumericIds
      ? ends.some(isNumber) && ends.every((end) => isNumber(end) || isMissingCell(end))
      : ends.every(Boolean);
  };
  const links = trimmed(rows, isLink, skip);
  if (
    headerAt < 0 &&
    !isForced &&
    !hasNumericIds &&
    links.length > 2 &&
    !links.slice(1).some(({ cells }) => cells.slice(0, 2).some((id) => links[0].cells.slice(0, 2).includes(id)))
  ) {
    graph.refuse(
      `${quoted(links[0].cells.join(" "))} may be a header or a link. Name the columns source and target; or if it is a link, set format to edges`,
      links[0].line,
    );
  }
  for (const { cells, line } of links) {
    if ([from, to].some((column) => !cells[column] || (hasNumericIds && isMissingCell(cells[column]))))
      graph.refuse("a link needs two ids", line);
    const [a, b] = [cells[from], cells[to]].map((id) => (hasNumericIds ? plainId(id) : id));
    graph.node(a);
    graph.node(b);
    graph.edge(a, b, line);
  }
  const type = headerAt >= 0 ? keysOf(all[headerAt]).indexOf("type") : -1;
  graph.isDirected = links.some(({ cells }) => columnKey(cells[type] ?? "") === "directed");
}
