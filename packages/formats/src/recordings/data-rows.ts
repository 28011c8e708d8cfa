import { InputError } from "@dackf/estimation";
import { isMissingCell } from "../tables/decimals.ts";
import { columnKey, type Row, streamRows, widthFlaw } from "../tables/rows.ts";
import type { TextOptions } from "../text/decoding.ts";
import { quoted } from "../text/words.ts";
import { couldBeTime } from "../times/times.ts";
import type { Slot, TableLayout } from "./table-layout.ts";

/** One reading's cells, before anything is made of them. */
export interface Entry {
  readonly layout: TableLayout;
  readonly line: number;
  /** In a table without times, the number of the node's row. */
  readonly time: string;
  readonly id: string;
  readonly component: number;
  readonly slot: Slot;
  readonly cells: readonly string[];
}

/** More rows than this before or after the data are no title or footer: something is being misread. */
const MOST_STRAY_ROWS = 20;

export function locate({ layout, line }: Pick<Entry, "layout" | "line">, column?: number): string {
  return `${layout.path}:${line}${column === undefined ? "" : `: ${layout.header.cells[column]}`}`;
}

/** Calls `onEntry` for every reading in a table. Returns the rows of units and footers that it passed over. */
export async function scanTable(
  layout: TableLayout,
  text: TextOptions,
  onEntry: (entry: Entry) => void,
): Promise<Row[]> {
  const { header, slots, node, component } = layout;
  const headerKey = columnKey(header.cells.join());
  const rowCounts = new Map<string, number>();
  const skipped: Row[] = [];
  let strays: Row[] = [];
  let hasData = false;
  let lastTime: string | undefined;
  const timeOf = ({ cells }: Row) => layout.time.map((column) => cells[column] ?? "").join(" ");
  const refuseStray = (row: Row): never => {
    const where = locate({ layout, line: row.line }, layout.time[0]);
    if (/:\d\d [A-Z]{3,5}$/.test(timeOf(row)))
      throw new InputError(
        `${where}: a zone's name, as in ${quoted(timeOf(row))}, can mean several. Write its offset, such as -05:00`,
      );
    throw new InputError(
      `${where}: ${timeOf(row).trim() === "" ? "this row has no time" : `${quoted(timeOf(row))} is not a time`}. Only rows above or below the data may be other text`,
    );
  };
  const isData = (row: Row, time: string) => {
    if (layout.time.length > 0) return time === lastTime || couldBeTime(time);
    return row.cells.length === 0
      ? hasData && node === undefined
      : slots.some(({ columns }) => /^[^a-z[]*\d/i.test(row.cells[columns[0]] ?? "")) ||
          (hasData && row.cells.every(isMissingCell));
  };

  await streamRows(layout.path, layout.separator, text, (row) => {
    const { line, cells } = row;
    if (line <= header.line) return;
    const time = timeOf(row);
    if (!isData(row, time)) {
      // A whole row that begins like a date is no title or footer, wherever it stands.
      if (cells.length >= header.cells.length && /^\d+[-/.]\d+[-/.]\d/.test(time)) refuseStray(row);
      // Files that were joined end to end repeat their header.
      if (cells.length > 0 && columnKey(cells.join()) !== headerKey && strays.push(row) > MOST_STRAY_ROWS)
        refuseStray(strays[0]);
      return;
    }
    if (hasData && strays.length > 0 && cells.length > 0) refuseStray(strays[0]);
    skipped.push(...strays);
    [strays, hasData, lastTime] = [[], true, time];
    const misfit = widthFlaw(cells.length, header.cells.length, layout.separator);
    const isOnlyLabels = cells.length <= layout.time.length + Number(node !== undefined);
    if (misfit && !isOnlyLabels) throw new InputError(`${locate({ layout, line })}: ${misfit}`);
    const number = component === undefined ? undefined : Number(cells[component]);
    if (number !== undefined && !(Number.isInteger(number) && number >= 1)) {
      throw new InputError(
        `${locate({ layout, line }, component)}: ${quoted(cells[component as number] ?? "")} is not a component. They count from 1`,
      );
    }
    const rowId = node === undefined ? "" : (cells[node] ?? "");
    const counted = `${rowId}\n${number}`;
    if (layout.time.length === 0) rowCounts.set(counted, (rowCounts.get(counted) ?? 0) + 1);
    for (const slot of slots) {
      const entryTime = layout.time.length > 0 ? time : `${rowCounts.get(counted)}`;
      onEntry({
        layout,
        line,
        time: entryTime,
        id: slot.id ?? rowId,
        component: number === undefined ? slot.component : number - 1,
        slot,
        cells,
      });
    }
  });
  if (!hasData) {
    if (strays.length > 1) refuseStray(strays[1]);
    throw new InputError(`${layout.path}: there are no readings below the header on line ${header.line}`);
  }
  return [...skipped, ...strays];
}
