import { columnKey, type Row } from "../tables/rows.ts";
import { parseReal } from "../text/numbers.ts";

export const END_NAMES = [
  ["source", "target"],
  ["from", "to"],
  ["src", "dst"],
  ["node1", "node2"],
  ["node_a", "node_b"],
  ["from_node", "to_node"],
  ["from_id", "to_id"],
  ["source_id", "target_id"],
  ["u", "v"],
  ["start", "end"],
  ["origin", "destination"],
];

export const ID_NAMES = ["id", "node", "station", "sensor", "name", "label"];

/** The columns that a row names as a link's ends, if it does. */
export function endsIn(row: Row): number[] | undefined {
  const keys = keysOf(row);
  return END_NAMES.map((names) => names.map((name) => keys.indexOf(name))).find((columns) => !columns.includes(-1));
}

/** A weight's exact value does not matter, so either decimal mark will do. */
export function numberIn(cell: string | undefined): number | undefined {
  return parseReal(
    (cell ?? "")
      .normalize("NFKC")
      .replace(/[ ,](?=\d{3}\b.*[.,])/g, "")
      .replace(",", "."),
  );
}

export function isNumber(cell: string | undefined): boolean {
  return numberIn(cell) !== undefined;
}

export function keysOf({ cells }: Row): string[] {
  return cells.map(columnKey);
}

/** The rows from the first that passes the test to the last. The rest are titles, units and footers. */
export function trimmed(
  rows: readonly Row[],
  isData: (row: Row) => boolean,
  skip: (rows: readonly Row[]) => void,
): Row[] {
  const [first, last] = [rows.findIndex(isData), rows.findLastIndex(isData)];
  skip(rows.filter((_, at) => at < first || at > last));
  return rows.slice(Math.max(0, first), last + 1);
}

/** The columns' names without their units, so that "Latitude (deg)" and "x_m" are known. */
export function bareKeysOf(row: Row): string[] {
  return keysOf(row).map((key) => key.replace(/(?<=.)(?: ?[([].*[)\]]|[_ ](?:deg|degrees|dd|m|km|ft))$/, ""));
}
