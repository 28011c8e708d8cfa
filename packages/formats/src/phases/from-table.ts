import { InputError } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { findLayout } from "../recordings/find-header.ts";
import type { Findings } from "../recordings/findings.ts";
import { checkMarkedColumns } from "../recordings/open-tables.ts";
import { SeriesReader } from "../recordings/read-series.ts";
import type { Series } from "../recordings/series.ts";
import type { TableLayout } from "../recordings/table-layout.ts";
import type { Table } from "../tables/table.ts";
import { openTable } from "../tables/table-file.ts";
import { describeDuration } from "../text/durations.ts";
import { count, quoted } from "../text/words.ts";
import { WORTH_A_WORD } from "../times/even-times.ts";
import { smallest } from "../times/lists.ts";
import { type Assignment, namesFor } from "./assign-files.ts";
import { sampleTimes } from "./sample-times.ts";
import { type Source, type Trace, unitSeconds } from "./source.ts";
import type { PhasesSpec } from "./spec.ts";
import { unitFactors, unitInName } from "./units.ts";

export class TableSources {
  private readonly said = new Set<string>();

  /** `rowRate` is how many rows make a second, for a table that has no times. */
  constructor(
    private readonly context: ReadContext,
    private readonly spec: PhasesSpec,
    private readonly rowRate?: number,
  ) {}

  /** A long table gives a source for each node, since each has its own times. */
  async read(assignment: Assignment): Promise<Source[]> {
    const { context, spec } = this;
    const table = await openTable(assignment.file.path, { ...spec, note: context.note, warn: context.warn });
    const wanted = [...assignment.wanted];
    const groups = assignment.isOpen
      ? [{ names: wanted[0][1], ids: wanted.map(([id]) => id) }]
      : wanted.map(([id, names]) => ({ names: namesFor(id, names), ids: [id] }));
    const [own, shared]: Source[][] = [[], []];
    for (const { names, ids } of groups) {
      const { layout, sources } = await this.readColumns(table, assignment, names, ids);
      (layout.node === undefined ? shared : own).push(...sources);
    }
    return shared.length > 0 ? [{ ...shared[0], nodes: shared.flatMap(({ nodes }) => nodes) }] : own;
  }

  private async readColumns(table: Table, { file, isOpen }: Assignment, names: readonly string[], ids: string[]) {
    const { context } = this;
    const spec = { ...this.spec, value: names, every: undefined, ...(!isOpen && { otherNodes: "skip" as const }) };
    const all = isOpen ? [...ids, ...(spec.unread ?? [])] : ids;
    const layout = findLayout(table, spec, { file, isOneOfMany: false, ids: all, valueKey: "phases" });
    checkMarkedColumns(context, spec, [layout]);
    const reader = new SeriesReader(spec, [layout], { ids: all, sizes: all.map(() => 3) });
    const {
      times: { values, ...kind },
      byNode,
    } = await reader.read();
    const zero = smallest(values);
    const seconds = kind.areSteps ? this.rowSeconds(table) : unitSeconds(kind);
    const clock = kind.areSteps
      ? {
          times: { origin: 0, unitMs: 1000, areDates: false, areCounted: true },
          zero: (zero - 1) * seconds,
          isByRow: true,
        }
      : { times: kind, zero };
    const sources = ids.flatMap((id, node): Source[] => {
      if (byNode[node].every(({ length }) => length === 0)) return [];
      const columns = this.columnsOf(layout, id);
      const empty = byNode[node].findIndex(({ length }) => length === 0);
      if (empty >= 0) throw new InputError(`${table.path}: node ${id} has no values in ${quoted(columns[empty])}`);
      const factors = unitFactors(columns.map(unitInName), (message) => context.warn(`node ${id}: ${message}`));
      const traces = byNode[node].map((series, at) =>
        this.traceOf(
          series,
          reader.findings,
          `${table.path}: ${columns[at]}`,
          factors[at],
          (time) => (time - zero) * seconds,
        ),
      );
      context.note(
        `node ${id} takes columns ${columns.map(quoted).join(", ")} of ${table.path}, at ${count(traces[0].times.length)} times`,
      );
      return [{ path: table.path, nodes: [{ id, traces }], ...clock }];
    });
    if (!kind.areSteps && !kind.unitMs)
      this.note(`the times of ${table.path} are plain numbers, which are taken as seconds`);
    reader.tellOfOtherRows({ ...context, note: this.note });
    await reader.tellFindings(context);
    return { layout, sources };
  }

  /** Each node and phase would otherwise say the same of one file. */
  private readonly note = (message: string): void => {
    if (!this.said.has(message)) this.context.note(message);
    this.said.add(message);
  };

  private rowSeconds({ path }: Table): number {
    if (this.rowRate) return 1 / this.rowRate;
    return this.context.refuse(
      "every",
      `${path} has no times, so give the time from row to row, such as "0.625ms", or a three-phase model's sampleRate`,
    );
  }

  private columnsOf({ slots, header, table }: TableLayout, id: string): string[] {
    const own = slots.filter((slot) => (slot.id ?? id) === id).map(({ columns }) => columns[0]);
    if (new Set(own).size !== 3)
      this.context.refuse("phases", `node ${id} needs three different columns of ${table.path}`);
    return own.map((column) => header.cells[column]);
  }

  private traceOf(
    series: Series,
    findings: Findings,
    where: string,
    factor: number,
    inSeconds: (time: number) => number,
  ): Trace {
    const { order, times, unit, moved } = sampleTimes(series, findings, inSeconds);
    if (moved > WORTH_A_WORD) this.note(`evened out times that are rounded to ${describeDuration(1000 * unit)}`);
    const isFrozen = series.frozen(this.spec.frozen);
    const values = Float64Array.from(order, (at) => {
      const { re, im } = series.valueAt(at);
      if (im !== 0) throw new InputError(`${where}: a phase's voltage is real, and this column has complex values`);
      if (isFrozen[at]) findings.add("frozen", series.entryOf(at));
      return isFrozen[at] ? Number.NaN : re * factor;
    });
    return { times, values, skew: 0 };
  }
}
