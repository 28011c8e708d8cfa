import { InputError } from "@dackf/estimation";
import { isMissingCell } from "../tables/decimals.ts";
import { columnKey, type Row, widthFlaw } from "../tables/rows.ts";
import { quoted } from "../text/words.ts";
import { couldBeTime, monthNamed } from "../times/dates.ts";
import { spelt, unreadTime } from "../times/read-times.ts";
import { withWholeTimes } from "./find-header.ts";
import type { Slot, TableLayout } from "./table-layout.ts";

/** One reading's cells, before anything is made of them. */
export interface Entry {
  readonly layout: TableLayout;
  readonly line: number;
  /** Its cells, with tabs between them. In a table without times, the number of the node's row. */
  readonly time: string;
  readonly id: string;
  readonly component: number;
  readonly slot: Slot;
  readonly cells: readonly string[];
}

/** More rows than this before or after the data are no title or footer: something is being misread. */
const MOST_STRAY_ROWS = 20;

export function locate({ layout, line }: Pick<Entry, "layout" | "line">, column?: number): string {
  const name = column === undefined ? undefined : layout.header.cells[column];
  const label = /^\d*$/.test(name ?? "-") && layout.header.line === 0 ? `column ${name}` : name;
  return `${layout.table.path}:${line}${label ? `: ${label}` : ""}`;
}

/** Calls `onEntry` for every reading in a table. Returns the rows of units and footers that it passed over. */
export async function scanTable(layout: TableLayout, onEntry: (entry: Entry) => void): Promise<Row[]> {
  const { header, slots, node, component, cut } = layout;
  const headerKey = columnKey(header.cells.join());
  const rowCounts = new Map<string, number>();
  const skipped: Row[] = [];
  let strays: Row[] = [];
  let hasData = false;
  let lastTime: string | undefined;
  const isData = (cells: readonly string[], time: string) => {
    if (layout.time.length > 0) return time === lastTime || couldBeTime(time) || isWordedTime(layout, cells);
    return cells.length === 0
      ? hasData && node === undefined
      : slots.some(({ columns }) => /^[^a-z[]*\d/i.test(cells[columns[0]] ?? "")) ||
          (hasData && cells.every(isMissingCell));
  };

  await cut.scan((row) => {
    const { line } = row;
    if (line <= header.line) return;
    const cells =
      cut.separator === " " && row.cells.length > header.cells.length ? withWholeTimes(row.cells) : row.cells;
    let time = timeIn(layout, cells);
    if (!isData(cells, time)) {
      // A whole row that begins like a date is no title or footer, wherever it stands.
      if (cells.length >= header.cells.length && /^\d+[-/.]\d+[-/.]\d/.test(time))
        refuseStray(layout, { line, cells }, hasData);
      // Files that were joined end to end repeat their header.
      if (cells.length > 0 && columnKey(cells.join()) !== headerKey && strays.push({ line, cells }) > MOST_STRAY_ROWS)
        refuseStray(layout, strays[0], hasData);
      return;
    }
    if (strays.length > 0) {
      if (hasData && cells.length > 0) refuseStray(layout, strays[0], true);
      skipped.push(...strays);
      strays = [];
    }
    hasData = true;
    lastTime = time;
    if (cells.length !== header.cells.length) checkWidth(layout, { ...row, cells });
    const number = component === undefined ? undefined : Number(cells[component]);
    if (number !== undefined && !(Number.isInteger(number) && number >= 1)) {
      throw new InputError(
        `${locate({ layout, line }, component)}: ${quoted(cells[component as number] ?? "")} is not a component. Components are numbered from 1`,
      );
    }
    const rowId = node === undefined ? "" : (cells[node] ?? "");
    // A logger's own events, such as a restart, are of no node and have no reading.
    const isEvent = node !== undefined && rowId === "" && slots.every(({ columns }) => !cells[columns[0]]);
    if (isEvent) return;
    if (layout.time.length === 0) {
      const counted = `${rowId}\n${number}`;
      const rows = (rowCounts.get(counted) ?? 0) + 1;
      rowCounts.set(counted, rows);
      time = `${rows}`;
    }
    // A blank row takes its step, but those at the end add none.
    for (let at = 0; cells.length > 0 && at < slots.length; at++) {
      const slot = slots[at];
      const place = number === undefined ? slot.component : number - 1;
      onEntry({ layout, line, time, id: slot.id ?? rowId, component: place, slot, cells });
    }
  });
  if (!hasData) {
    if (strays.length > 1) refuseStray(layout, strays[1], false);
    throw new InputError(
      `${layout.table.path}: there are no readings${header.line > 0 ? ` below the header on line ${header.line}` : ""}`,
    );
  }
  return [...skipped, ...strays];
}

function timeIn({ time }: TableLayout, cells: readonly string[]): string {
  return time.length === 1 ? (cells[time[0]] ?? "") : time.map((column) => cells[column] ?? "").join("\t");
}

/** Several columns, of which some are a month's name or a quarter, in any order. */
function isWordedTime({ time }: TableLayout, cells: readonly string[]): boolean {
  const parts = time.map((column) => cells[column] ?? "");
  return (
    parts.some(couldBeTime) &&
    parts.every((part) => couldBeTime(part) || /^q[1-4]$/i.test(part) || monthNamed(part) > 0)
  );
}

function refuseStray(layout: TableLayout, { line, cells }: Row, hasData: boolean): never {
  const where = locate({ layout, line }, layout.time[0]);
  const time = timeIn(layout, cells);
  if (/:\d\d\s[A-Z]{3,5}$/.test(time))
    throw new InputError(
      `${where}: a zone's name, as in ${spelt(time)}, can mean several time zones. Write its offset, such as -05:00`,
    );
  if (!hasData && /\d/.test(time)) throw new InputError(`${where}: ${spelt(time)} ${unreadTime()}`);
  const flaw =
    layout.time.length === 0
      ? "this row has no reading"
      : time.trim() === ""
        ? "this row has no time"
        : `${spelt(time)} is not a time`;
  throw new InputError(`${where}: ${flaw}. Only rows above or below the data may be other text`);
}

function checkWidth(layout: TableLayout, { line, cells, width = 0 }: Row): void {
  const { header, cut, time, node } = layout;
  const isOnlyLabels = cells.length <= time.length + Number(node !== undefined);
  // A header that ends with a separator has a column with no name, for remarks.
  const extra = cells.slice(header.cells.length);
  const isRemark = extra.length > 0 && width <= (header.width ?? 0) && !extra.some((cell) => /^\d+$/.test(cell));
  const flaw =
    cut.separator && !isOnlyLabels && !isRemark && widthFlaw(cells.length, header.cells.length, cut.separator);
  if (!flaw) return;
  const isNamed =
    header.line > 0 && extra.length === 1 && cut.rows.every((row) => row.line <= header.line || row.width === width);
  throw new InputError(
    `${locate({ layout, line })}: ${flaw}${isNamed ? ". If a column has no name, as R's row names have none, add one to the header" : ""}`,
  );
}
