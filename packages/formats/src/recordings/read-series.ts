import { InputError, range } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { FILE_LIMITS } from "../limits.ts";
import { count, plural, quoted } from "../text/words.ts";
import type { Times } from "../times/read-times.ts";
import { checkTimeCount } from "./count-times.ts";
import { type Entry, locate, scanTable } from "./data-rows.ts";
import { Findings } from "./findings.ts";
import { Series } from "./series.ts";
import type { RecordingSpec } from "./spec.ts";
import { type KnownSensors, Survey } from "./survey.ts";
import type { TableLayout } from "./table-layout.ts";

/** Reads tables into series at their own times, in two passes, so that no text file is ever held whole. */
export class SeriesReader {
  readonly survey: Survey;
  readonly findings = new Findings();
  private passedOver: readonly string[] = [];

  constructor(
    private readonly spec: RecordingSpec,
    private readonly layouts: readonly TableLayout[],
    private readonly known?: KnownSensors,
  ) {
    this.survey = new Survey(spec, layouts, known);
  }

  /** Names the files in a message. */
  get origin(): string {
    return this.layouts.length === 1 ? this.layouts[0].table.path : `${this.layouts.length} files`;
  }

  async read(): Promise<{ times: Times; byNode: Series[][] }> {
    const { survey, findings } = this;
    await checkTimeCount(this.layouts, (entry) => survey.nodeOf(entry) !== undefined);
    this.passedOver = await this.scan((entry) => survey.add(entry));
    const times = survey.readTimes();
    const byNode = await this.collect();
    if (byNode.flat().every(({ length }) => length === 0))
      throw new InputError(
        `${this.layouts[0].table.path}: every reading is missing${findings.has("invalid") ? ", or outside the valid range" : ""}`,
      );
    return { times, byNode };
  }

  tellOfOtherRows({ note }: ReadContext): void {
    const { passedOver } = this;
    if (passedOver.length > 0)
      note(`skipped ${plural(passedOver.length, "row")} above or below the data, such as ${passedOver[0]}`);
  }

  tellFindings(context: ReadContext): Promise<void> {
    return this.findings.tell(context, (onEntry) => this.scan(onEntry));
  }

  /** Gives each entry with its number, and returns the rows that it passed over, in words. */
  private async scan(onEntry: (entry: Entry, number: number) => void): Promise<string[]> {
    const passedOver: string[] = [];
    let entries = 0;
    for (const layout of this.layouts) {
      const rows = await scanTable(layout, (entry) => onEntry(entry, entries++));
      passedOver.push(...rows.map(({ line, cells }) => `${locate({ layout, line })}: ${quoted(cells.join(" "))}`));
    }
    return passedOver;
  }

  /** The second pass: each node's readings, by component. */
  private async collect(): Promise<Series[][]> {
    const { survey, findings } = this;
    const byNode = survey.sizes.map((size) => range(size).map(() => new Series()));
    const marks = new Map(this.layouts.map((layout) => [layout, survey.markOf(layout)]));
    let readings = 0;
    await this.scan((entry, number) => {
      const { layout, component } = entry;
      const [node, time] = [survey.nodeOf(entry), survey.timeOf(entry)];
      if (node === undefined || node >= byNode.length || time === undefined) return;
      if (this.spec.unread?.includes(survey.ids[node])) return;
      const value = survey.of(layout).values.read(entry, marks.get(layout) ?? ".");
      if (value === "invalid" || value === "marked-angle") findings.add(value, number);
      if (typeof value === "string") return;
      if (component >= byNode[node].length) {
        const why = this.known ? `its sensor has ${byNode[node].length}` : `the limit is ${FILE_LIMITS.sensorSize}`;
        const column = layout.component ?? entry.slot.columns[0];
        throw new InputError(
          `${locate(entry, column)}: node ${survey.ids[node]} has no component ${component + 1}, since ${why}`,
        );
      }
      if (++readings > FILE_LIMITS.recordedReadings)
        throw new InputError(
          `${locate(entry)}: there are more than the limit of ${count(FILE_LIMITS.recordedReadings)} readings`,
        );
      byNode[node][component].add(time, value, number);
    });
    return byNode;
  }
}
