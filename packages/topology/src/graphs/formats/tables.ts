// Graphs that come as tables: edge lists, adjacency matrices and positions.
import { parseReal } from "../../files/numbers.ts";
import type { GraphFileSpec } from "../../schema/network.ts";
import { quoted } from "../../suggest.ts";
import { DecimalSurvey, isMissingCell, withDecimalPoint } from "../../tables/decimals.ts";
import { columnKey, parseRows, type Row, sampleTable } from "../../tables/rows.ts";
import { COORDINATE_NAMES, LINE_ATTRIBUTE } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";

const END_NAMES = [
  ["source", "target"],
  ["from", "to"],
  ["src", "dst"],
  ["node1", "node2"],
  ["node_a", "node_b"],
  ["start", "end"],
  ["origin", "destination"],
];
const ID_NAMES = ["id", "node", "station", "sensor", "name", "label"];

const isNumber = (cell: string | undefined) => cell !== undefined && parseReal(cell.replace(",", ".")) !== undefined;
const keysOf = ({ cells }: Row) => cells.map(columnKey);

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
    readPositions(graph, rows, spec, skip);
    return "a table of positions";
  }
  const matrix = spec.format === "edges" ? undefined : asMatrix(rows, spec.format === "adjacency");
  if (!matrix && spec.format === "adjacency") graph.refuse("an adjacency matrix must be square, and hold only numbers");
  if (matrix) readMatrix(graph, matrix);
  else readEdges(graph, rows, spec.format === "edges", skip);
  return matrix ? "an adjacency matrix" : "an edge list";
}

/** The rows from the first that passes the test to the last. The rest are titles, units and footers. */
function trimmed(rows: readonly Row[], isData: (row: Row) => boolean, skip: (rows: readonly Row[]) => void): Row[] {
  const [first, last] = [rows.findIndex(isData), rows.findLastIndex(isData)];
  skip(rows.filter((_, at) => at < first || at > last));
  return rows.slice(Math.max(0, first), last + 1);
}

interface Matrix {
  readonly ids: readonly string[];
  readonly weights: readonly (readonly number[])[];
}

function asMatrix(all: readonly Row[], isForced: boolean): Matrix | undefined {
  const isWeight = (cell: string) => isNumber(cell) || isMissingCell(cell);
  const weightsOf = (cells: readonly string[]) => cells.map((cell) => parseReal(cell.replace(",", ".")) ?? 0);
  // With labels along the top and down the side, the same on both.
  for (const [at, { cells }] of all.slice(0, 20).entries()) {
    for (const ids of [cells.slice(1), cells]) {
      const body = all.slice(at + 1, at + 1 + ids.length);
      const isLabelled =
        body.length === ids.length &&
        body.every(
          (row, node) => columnKey(row.cells[0]) === columnKey(ids[node]) && row.cells.slice(1).every(isWeight),
        );
      if (
        isLabelled &&
        ids.length > 1 &&
        (!isNumber(cells[0]) || ids === cells) &&
        body.some((row) => row.cells.length > (ids === cells ? ids.length : 2))
      ) {
        return { ids: body.map((row) => row.cells[0]), weights: body.map((row) => weightsOf(row.cells.slice(1))) };
      }
    }
  }
  const isBody = ({ cells }: Row) => cells.every(isWeight);
  const first = all.findIndex(isBody);
  let body = all.slice(first, all.findLastIndex(isBody) + 1);
  const size = body.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const header =
    body.length === size + 1 && (size > 3 || isForced) && new Set(body[0].cells).size === size
      ? body[0]
      : all[first - 1];
  if (header === body[0]) body = body.slice(1);
  if (first < 0 || body.length !== size || !body.every(isBody)) return undefined;
  const weights = body.map(({ cells }) => weightsOf(cells));
  // Two or three links, with or without weights, are also a square of numbers.
  const looksLikeOne =
    size > 3 ||
    (weights.every((row, a) => !row[a]) &&
      weights.every((row, a) =>
        row.every((weight, b) => weight === 1 || weight === (weights[b][a] ?? 0) || weight === 0),
      ));
  if (!isForced && (!looksLikeOne || (header && END_NAMES.some(([from]) => keysOf(header).includes(from)))))
    return undefined;
  return { ids: header?.cells.length === size ? header.cells : weights.map((_, node) => String(node + 1)), weights };
}

function readMatrix(graph: RawGraph, { ids, weights }: Matrix): void {
  for (const id of ids) graph.declare(id);
  weights.forEach((row, a) => {
    row.forEach((weight, b) => {
      const isMutual = Boolean(weights[b]?.[a]);
      if (!weight || a === b || (isMutual && b < a)) return;
      graph.edge(ids[a], ids[b]);
      graph.isDirected ||= !isMutual;
    });
  });
}

function readEdges(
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
  // Where the ids are numbers, a row of words is plainly no link.
  const isLink =
    rows.filter(isNumeric).length > rows.length / 2 ? isNumeric : ({ cells }: Row) => Boolean(cells[from] && cells[to]);
  const links = trimmed(rows, isLink, skip);
  if (
    headerAt < 0 &&
    !isForced &&
    isLink !== isNumeric &&
    links.length > 2 &&
    !links.slice(1).some(({ cells }) => cells.slice(0, 2).some((id) => links[0].cells.slice(0, 2).includes(id)))
  ) {
    graph.refuse(
      `${quoted(links[0].cells.join(" "))} may be a header or a link. Name the columns source and target; or if it is a link, set format to edges`,
      links[0].line,
    );
  }
  for (const { cells, line } of links) {
    if ([from, to].some((column) => !cells[column])) graph.refuse("a link needs two ids", line);
    // A spreadsheet may have turned 12 into 12.0.
    const [a, b] = [cells[from], cells[to]].map((id) => id.replace(/^(\d+)\.0+$/, "$1"));
    graph.node(a);
    graph.node(b);
    graph.edge(a, b, line);
  }
  const type = headerAt >= 0 ? keysOf(all[headerAt]).indexOf("type") : -1;
  graph.isDirected = links.some(({ cells }) => columnKey(cells[type] ?? "") === "directed");
}

function readPositions(
  graph: RawGraph,
  all: readonly Row[],
  spec: GraphFileSpec,
  skip: (rows: readonly Row[]) => void,
): void {
  const named =
    spec.latitude && spec.longitude ? [spec.longitude, spec.latitude] : spec.x && spec.y ? [spec.x, spec.y] : undefined;
  const choices = named ? [named.map((name) => [columnKey(name)])] : COORDINATE_NAMES;
  const coordinatesIn = (row: Row) =>
    choices
      .map((pair) => pair.map((names) => keysOf(row).findIndex((key) => names.includes(key))))
      .find((columns) => !columns.includes(-1));
  const headerAt = all.slice(0, 100).findIndex(coordinatesIn);
  const header = all[headerAt] as Row | undefined;
  const width = all.reduce(
    (widest, { cells }) => (isNumber(cells.at(-1)) ? Math.max(widest, cells.length) : widest),
    0,
  );
  if (!header && (named || width < 2 || width > 3)) {
    graph.refuse(
      `${named ? `there are no columns ${named.map(quoted).join(" and ")}` : "say which columns hold the positions, with x and y, or latitude and longitude"}. The first row is ${quoted(all[0].cells.join(", "))}`,
    );
  }
  const coordinates = header ? (coordinatesIn(header) as number[]) : [width - 2, width - 1];
  const keys = header ? keysOf(header) : ["id", "x", "y"].slice(3 - width);
  const wanted = spec.id === undefined ? ID_NAMES : [columnKey(spec.id)];
  const idColumn =
    wanted.map((name) => keys.indexOf(name)).find((column) => column >= 0) ??
    keys.findIndex((_, column) => !coordinates.includes(column));

  const rows = trimmed(
    all.slice(headerAt + 1),
    ({ cells }) =>
      coordinates.some((column) => /^[^a-z[(]*\d/i.test(cells[column] ?? "")) &&
      !/^(total|sum|mean|average)\b/i.test(cells[0]),
    skip,
  );
  const decimals = new DecimalSurvey();
  for (const { cells, line } of rows)
    for (const column of coordinates) decimals.see(cells[column] ?? "", () => `${graph.path}:${line}`);
  const mark = spec.decimal ?? decimals.mark("decimal");
  rows.forEach(({ cells, line }, at) => {
    if (cells.length > keys.length)
      graph.refuse(
        `this row has ${cells.length} cells, but the header has ${keys.length}. A number with a comma needs quotes, or another separator`,
        line,
      );
    const attributes = graph.declare(idColumn >= 0 ? cells[idColumn] || undefined : String(at + 1), line);
    for (const [column, key] of keys.entries())
      attributes.set(
        key,
        coordinates.includes(column) ? withDecimalPoint(cells[column] ?? "", mark) : (cells[column] ?? ""),
      );
    attributes.set(LINE_ATTRIBUTE, String(line));
  });
}
