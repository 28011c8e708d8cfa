import { DecimalSurvey, withDecimalPoint } from "../../tables/decimals.ts";
import { type Row, widthFlaw } from "../../tables/rows.ts";
import { trimmed } from "../cells.ts";
import { LINE_ATTRIBUTE } from "../positions.ts";
import type { RawGraph } from "../raw-graph.ts";
import type { GraphFileSpec } from "../spec.ts";
import { layoutOf } from "./position-columns.ts";

export function readPositions(
  graph: RawGraph,
  all: readonly Row[],
  spec: GraphFileSpec,
  separator: string,
  skip: (rows: readonly Row[]) => void,
): void {
  const { keys, coordinates, idColumn, rows: below } = layoutOf(graph, all, spec);
  const rows = trimmed(
    below,
    ({ cells }) =>
      coordinates.some((column) => /^[^a-z[(]*\d/i.test(cells[column] ?? "")) &&
      !/^(total|sum|mean|average)\b/i.test(cells[0]),
    skip,
  );
  const decimals = new DecimalSurvey();
  for (const { cells, line } of rows)
    for (const column of coordinates) decimals.see(cells[column] ?? "", () => `${graph.path}:${line}`);
  const mark = spec.decimal ?? decimals.mark();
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
