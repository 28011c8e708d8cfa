import { range } from "@dackf/estimation";
import { isMissingCell } from "../../tables/decimals.ts";
import { columnKey, type Row } from "../../tables/rows.ts";
import { quoted } from "../../text/words.ts";
import { END_NAMES, isNumber, keysOf, numberIn } from "../cells.ts";
import type { RawGraph } from "../raw-graph.ts";

interface Matrix {
  readonly ids: readonly string[];
  readonly weights: readonly (readonly number[])[];
  readonly isRagged: boolean;
}

const isRagged = (rows: readonly Row[]) => rows.some(({ cells }) => cells.length !== rows[0].cells.length);

const isWeight = (cell: string) => isNumber(cell) || isMissingCell(cell);

/** The table as an adjacency matrix, if it is one. */
export function asMatrix(graph: RawGraph, rows: readonly Row[], isForced: boolean): Matrix | undefined {
  for (const [at, header] of rows.slice(0, 20).entries()) {
    const matrix = labelledMatrix(graph, header, rows.slice(at + 1));
    if (matrix) return matrix;
  }
  const isSized = rows[0]?.cells.join() === String(rows.length - 1) && rows[1]?.cells.length === rows.length - 1;
  return bareMatrix(graph, rows.slice(isSized ? 1 : 0), isForced);
}

/** The same labels along the top and down one side, in any order. */
function labelledMatrix(graph: RawGraph, header: Row, below: readonly Row[]): Matrix | undefined {
  const keys = keysOf(header);
  // R leaves the corner out, so that the header is one cell short.
  const shift = below.some(({ cells }) => cells.length === keys.length + 1) ? 1 : 0;
  if (below.length > keys.length + 20 || (shift === 0 && header.cells.every(isNumber))) return undefined;
  for (const side of [0, keys.length - 1]) {
    const body = below.filter(({ cells }) => cells[side] && keys.includes(columnKey(cells[side])));
    const columns = body.map(({ cells }) => keys.indexOf(columnKey(cells[side])) + shift);
    const isSquare =
      body.length >= Math.max(2, keys.length - 2) && new Set(columns).size === body.length && !columns.includes(side);
    // Three links in a list can also name each other.
    if (!isSquare || !body.some(({ cells }) => columns.every((column) => isWeight(cells[column] ?? "")))) continue;
    // So can lists of neighbours, whose short rows would pass for empty cells.
    if (keys[0] !== "" && !body.some(({ cells }) => columns.some((column) => isNumber(cells[column])))) continue;
    const weightIn = ({ cells, line }: Row, column: number) =>
      isWeight(cells[column] ?? "")
        ? (numberIn(cells[column]) ?? 0)
        : graph.refuse(`${quoted(cells[column])} is not a number`, line);
    const unmatched = range(keys.length).find(
      (at) =>
        at + shift !== side && !columns.includes(at + shift) && body.every(({ cells }) => isNumber(cells[at + shift])),
    );
    if (unmatched !== undefined)
      graph.refuse(
        `the adjacency matrix has a column ${quoted(header.cells[unmatched])}, but no such row`,
        header.line,
      );
    return {
      ids: body.map(({ cells }) => cells[side]),
      weights: body.map((row) => columns.map((column) => weightIn(row, column))),
      isRagged: isRagged(body),
    };
  }
  return undefined;
}

/** Whether a square starts with two columns like ids, and has neither a matrix's symmetry nor its empty diagonal. */
function mayBeLinks(rows: readonly (readonly number[])[]): boolean {
  return (
    rows.every((row) => row.length === rows.length) &&
    rows.every(([from, to]) => Number.isInteger(from) && Number.isInteger(to) && from !== to) &&
    rows.some(([from, to]) => from > 1 || to > 1) &&
    rows.some((row, a) => row[a] !== 0) &&
    rows.some((row, a) => row.some((weight, b) => weight !== rows[b][a]))
  );
}

/** A square of numbers, perhaps under a row of labels. */
function bareMatrix(graph: RawGraph, all: readonly Row[], isForced: boolean): Matrix | undefined {
  const isBody = ({ cells }: Row) => cells.every(isWeight);
  const first = all.findIndex(isBody);
  let body = all.slice(first, all.findLastIndex(isBody) + 1);
  const size = body.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const header =
    body.length === size + 1 &&
    (size > 3 || isForced || /^(0,1,2|1,2,3)$/.test(body[0].cells.join())) &&
    new Set(body[0].cells).size === size
      ? body[0]
      : all[first - 1];
  if (header === body[0]) body = body.slice(1);
  if (first < 0 || body.length !== size || !body.every(isBody)) return undefined;
  const weights = body.map(({ cells }) => cells.map((cell) => numberIn(cell) ?? 0));
  // Two or three links, with or without weights, are also a square of numbers.
  const looksLikeOne =
    size > 3 ||
    weights.every(
      (row, a) => !row[a] && row.every((weight, b) => weight === 0 || weight === 1 || weight === weights[b][a]),
    );
  if (!isForced && (!looksLikeOne || (header && END_NAMES.some(([from]) => keysOf(header).includes(from)))))
    return undefined;
  if (!isForced && mayBeLinks(weights))
    graph.refuse(
      "this may be an adjacency matrix, or as many links as it has columns. Set format to adjacency or edges",
    );
  return {
    ids: header?.cells.length === size ? header.cells : weights.map((_, node) => String(node + 1)),
    weights,
    isRagged: isRagged(body),
  };
}

/** Links nodes that are already declared. */
export function readMatrix(graph: RawGraph, { ids, weights }: Omit<Matrix, "isRagged">): void {
  weights.forEach((row, a) => {
    row.forEach((weight, b) => {
      const isMutual = Boolean(weights[b]?.[a]);
      if (a === b || !graph.isEntryLink(weight) || (isMutual && b < a)) return;
      graph.edge(ids[a], ids[b]);
      graph.isDirected ||= !isMutual;
    });
  });
}
