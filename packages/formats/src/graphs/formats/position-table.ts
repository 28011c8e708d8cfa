import { DecimalSurvey, withDecimalPoint } from "../../tables/decimals.ts";
import { columnKey, type Row, widthFlaw } from "../../tables/rows.ts";
import { quoted } from "../../text/words.ts";
import { COORDINATE_NAMES, LINE_ATTRIBUTE } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";
import type { GraphFileSpec } from "../spec.ts";
import { bareKeysOf, isNumber, keysOf, trimmed } from "./cells.ts";

const ID_NAMES = ["id", "node", "station", "sensor", "name", "label"];
const HEIGHT_NAMES = ["z", "height", "altitude", "alt", "elevation", "elev", "depth"];

export function readPositions(
  graph: RawGraph,
  all: readonly Row[],
  spec: GraphFileSpec,
  separator: string,
  skip: (rows: readonly Row[]) => void,
): void {
  const named =
    spec.latitude && spec.longitude ? [spec.longitude, spec.latitude] : spec.x && spec.y ? [spec.x, spec.y] : undefined;
  const choices = named ? [named.map((name) => [columnKey(name)])] : COORDINATE_NAMES;
  const namesIn = named ? keysOf : bareKeysOf;
  const coordinatesIn = (row: Row) =>
    choices
      .map((pair) => pair.map((names) => namesIn(row).findIndex((key) => names.includes(key))))
      .find((columns) => !columns.includes(-1));
  const headerAt = all.slice(0, 100).findIndex(coordinatesIn);
  const header = all[headerAt] as Row | undefined;
  const width = all.reduce(
    (widest, { cells }) => (isNumber(cells.at(-1)) ? Math.max(widest, cells.length) : widest),
    0,
  );
  // Columns of unknown names may be degrees, or in the other order.
  const hasOtherHeader = all[all.findIndex(({ cells }) => isNumber(cells.at(-1))) - 1]?.cells.length === width;
  if (!header && (named || width < 2 || width > 3 || hasOtherHeader)) {
    graph.refuse(
      `${named ? `there are no columns ${named.map(quoted).join(" and ")}` : "say which columns hold the positions, with x and y, or latitude and longitude"}. The first row is ${quoted(all[0].cells.join(", "))}`,
    );
  }
  const coordinates = header ? (coordinatesIn(header) as number[]) : [width - 2, width - 1];
  const keys = header
    ? keysOf(header).map((key, at) => (coordinates.includes(at) ? namesIn(header)[at] : key))
    : ["id", "x", "y"].slice(3 - width);
  const wanted = spec.id === undefined ? ID_NAMES : [columnKey(spec.id)];
  const idColumn =
    wanted.map((name) => keys.indexOf(name)).find((column) => column >= 0) ??
    keys.findIndex(
      (_, column) => !coordinates.includes(column) && !(header && HEIGHT_NAMES.includes(bareKeysOf(header)[column])),
    );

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
    const misfit = widthFlaw(cells.length, keys.length, separator);
    if (misfit) graph.refuse(misfit, line);
    const attributes = graph.declare(idColumn >= 0 ? cells[idColumn] || undefined : String(at + 1), line);
    for (const [column, key] of keys.entries())
      attributes.set(
        key,
        coordinates.includes(column) ? withDecimalPoint(cells[column] ?? "", mark) : (cells[column] ?? ""),
      );
    attributes.set(LINE_ATTRIBUTE, String(line));
  });
}
