import type { Row } from "../tables/rows.ts";
import type { Cut, Table } from "../tables/table.ts";

export type ValueForm = "single" | "parts" | "polar";

/** Where one complex reading stands in a row. */
export interface Slot {
  /** Absent where the row has a column of ids. */
  readonly id?: string;
  readonly component: number;
  /** One column, or two for `parts` and `polar`. */
  readonly columns: readonly number[];
}

/** What a table's columns hold. */
export interface Columns {
  /** None, if each row is simply the next step. */
  readonly time: readonly number[];
  /** The unit of a lone column of times, where something besides its name gives one. */
  readonly timeUnit?: string;
  /** The header has the name of a column of times, which a title would not. */
  readonly namesTime: boolean;
  /** The times are step numbers, as in a run's own tables. */
  readonly countsSteps: boolean;
  readonly node?: number;
  readonly component?: number;
  readonly form: ValueForm;
  readonly slots: readonly Slot[];
  /** Each node has its own columns. */
  readonly isWide: boolean;
}

export interface TableLayout extends Columns {
  readonly table: Table;
  readonly cut: Cut;
  /** On line 0, if the file has none. */
  readonly header: Row;
}
