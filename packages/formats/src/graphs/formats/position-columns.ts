// Which columns of a table of positions hold the ids and the coordinates.
import { range } from "@dackf/estimation";
import { columnKey, type Row } from "../../tables/rows.ts";
import { quoted } from "../../text/words.ts";
import { bareKeysOf, ID_NAMES, isNumber, keysOf, numberIn } from "../cells.ts";
import { COORDINATE_NAMES, namedCoordinates } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";
import type { GraphFileSpec } from "../spec.ts";
import { isWhole } from "./lines.ts";

const HEIGHT_NAMES = ["z", "height", "altitude", "alt", "elevation", "elev", "depth"];

interface Layout {
  /** The attribute that each column becomes. */
  readonly keys: readonly string[];
  readonly coordinates: readonly number[];
  /** Negative if the nodes have no ids. */
  readonly idColumn: number;
  readonly rows: readonly Row[];
}

function headedLayout(all: readonly Row[], spec: GraphFileSpec): Layout | undefined {
  const named = namedCoordinates(spec);
  // Numbers name columns by their places, unless the header is made of numbers, as pandas writes it.
  const isNumberedHeader = /^[a-z_]*,0,1(,2)?$/i.test(all[0].cells.join());
  if (named?.every(isWhole) && !isNumberedHeader) return undefined;
  const choices = named ? [named.map((name) => [columnKey(name)])] : COORDINATE_NAMES;
  const namesIn = named ? keysOf : bareKeysOf;
  const coordinatesIn = (row: Row) =>
    choices
      .map((pair) => pair.map((names) => namesIn(row).findIndex((key) => names.includes(key))))
      .find((columns) => !columns.includes(-1));
  const header = all.slice(0, 100).find(coordinatesIn);
  const coordinates = header && coordinatesIn(header);
  if (!header || !coordinates) return undefined;
  const keys = keysOf(header).map((key, at) => (coordinates.includes(at) ? namesIn(header)[at] : key));
  const wanted = spec.id === undefined ? ID_NAMES : [columnKey(spec.id)];
  const idColumn =
    wanted.map((name) => keys.indexOf(name)).find((column) => column >= 0) ??
    keys.findIndex((_, column) => !coordinates.includes(column) && !HEIGHT_NAMES.includes(bareKeysOf(header)[column]));
  return { keys, coordinates, idColumn, rows: all.slice(all.indexOf(header) + 1) };
}

/** Whether three columns with no header are an id, x and y, and not x, y and z. */
function startsWithIds(graph: RawGraph, all: readonly Row[]): boolean {
  const rows = all.map(({ cells }) => cells).filter((cells) => cells.length === 3 && isNumber(cells[2]));
  const firsts = rows.flatMap(([first]) => numberIn(first) ?? []).sort((a, b) => a - b);
  // One marker of a missing value does not turn a column of coordinates into names.
  if (firsts.length <= rows.length / 2) return true;
  if (!firsts.every(Number.isInteger)) return false;
  const [firstHasPoint, secondHasPoint] = [0, 1].map((column) => rows.some((cells) => /[.,]/.test(cells[column])));
  if (firsts.length < rows.length && !firstHasPoint) return true;
  const distinct = (from: number, to: number) => new Set(rows.map((cells) => cells.slice(from, to).join(" "))).size;
  const isSerial = firsts[firsts.length - 1] - firsts[0] < 2 * rows.length;
  // A last column that never changes may be a height, if the first strides from 0 or alone tells the places apart.
  const isLevel = distinct(2, 3) === 1 && ((firsts[0] === 0 && !isSerial) || distinct(1, 3) < rows.length);
  const mayBeIds = distinct(0, 1) === rows.length && firsts[0] >= 0 && !isLevel;
  if (mayBeIds && (isSerial || (secondHasPoint && !firstHasPoint))) return true;
  // NumPy writes ids with a point too, but seldom is one coordinate always whole and the other not.
  const secondHasFraction = rows.some((cells) => !Number.isInteger(numberIn(cells[1]) ?? 0));
  if (firstHasPoint && !(mayBeIds && secondHasFraction)) return false;
  return graph.refuse(
    "the three columns may be an id, x and y, or x, y and z. Set id to 1 for the first, or x to 1 and y to 2 for the second",
  );
}

/** Without a header, columns go by their numbers. */
function numberedLayout(graph: RawGraph, all: readonly Row[], spec: GraphFileSpec): Layout {
  const named = namedCoordinates(spec);
  const isNumbered = named?.every(isWhole);
  const width = all.reduce(
    (widest, { cells }) => (isNumbered || isNumber(cells.at(-1)) ? Math.max(widest, cells.length) : widest),
    0,
  );
  const numbers = range(width).map((column) => String(column + 1));
  const refuse = (flaw: string) => graph.refuse(`${flaw}. The first row is ${quoted(all[0].cells.join(", "))}`);
  if (named) {
    const coordinates = named.map((name) => numbers.indexOf(name));
    if (coordinates.includes(-1)) refuse(`there are no columns ${named.map(quoted).join(" and ")}`);
    const idColumn = spec.id === undefined ? (coordinates.includes(0) ? -1 : 0) : numbers.indexOf(spec.id);
    return { keys: numbers, coordinates, idColumn, rows: all };
  }
  // Columns of unknown names may be degrees, or in the other order.
  const hasOtherHeader = all[all.findIndex(({ cells }) => isNumber(cells.at(-1))) - 1]?.cells.length === width;
  if (width < 2 || width > 3 || hasOtherHeader)
    refuse("say which columns hold the positions, by name or by number, with x and y, or latitude and longitude");
  const [head, ...rest] = all.map(({ cells }) => cells);
  if (width === 2 && head.join() === `${rest.length},2` && !rest.flat().every(isWhole))
    refuse("this may start with the numbers of points and of dimensions. Remove that row, or set x to 1 and y to 2");
  if (width === 3 && (spec.id !== undefined || startsWithIds(graph, all)))
    return { keys: [spec.id === "1" ? "1" : "id", "x", "y"], coordinates: [1, 2], idColumn: 0, rows: all };
  if (width === 3)
    graph.remarks.push(
      "the columns are taken as x, y and z, and the ids count from 1 (if the first holds ids, set id to 1)",
    );
  return { keys: ["x", "y", "z"].slice(0, width), coordinates: [0, 1], idColumn: -1, rows: all };
}

export function layoutOf(graph: RawGraph, all: readonly Row[], spec: GraphFileSpec): Layout {
  // The first row may count the rest.
  const table = all.slice(all[0].cells.join() === String(all.length - 1) ? 1 : 0);
  return headedLayout(table, spec) ?? numberedLayout(graph, table, spec);
}
