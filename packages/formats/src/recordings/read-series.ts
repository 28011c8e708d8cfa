import { InputError, range } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { FILE_LIMITS } from "../limits.ts";
import type { DecimalMark } from "../tables/spec.ts";
import { count, plural, quoted } from "../text/words.ts";
import type { Times } from "../times/read-times.ts";
import { checkTimeCount } from "./count-times.ts";
import { type Entry, locate, scanTable } from "./data-rows.ts";
import { Findings } from "./findings.ts";
import { Series } from "./series.ts";
import type { RecordingSpec } from "./spec.ts";
import { type KnownSensors, Survey } from "./survey.ts";
import type { TableLayout } from "./table-layout.ts";

/** Reads tables into series at their own times, without ever holding a text file whole. */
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
    const { survey, findings, layouts } = this;
    await checkTimeCount(layouts, (entry) => survey.nodeOf(entry) !== undefined);
    // Only the whole of a table shows its decimal mark. So the usual one is tried, and the other takes a second pass.
    const usual = this.spec.decimal ?? ".";
    let pass = await this.pass(() => usual);
    const marks = new Map(layouts.map((layout) => [layout, survey.markOf(layout)]));
    if ([...marks.values()].some((mark) => mark !== usual))
      pass = await this.pass((layout) => marks.get(layout) ?? usual);
    const times = survey.readTimes();
    if (pass.flaw) throw pass.flaw;
    const byNode = survey.sizes.map((size, node) => range(size).map((at) => pass.byNode[node]?.[at] ?? new Series()));
    for (const series of byNode.flat()) series.retime((key) => survey.timeOf(key));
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

  /** Surveys every entry, and collects the readings. A wrong mark may be to blame for a `flaw`, so that is not thrown. */
  private async pass(markOf: (layout: TableLayout) => DecimalMark): Promise<{ byNode: Series[][]; flaw?: InputError }> {
    const { survey, findings } = this;
    const byNode: Series[][] = [];
    let readings = 0;
    let flaw: InputError | undefined;
    findings.clear();
    this.passedOver = await this.scan((entry, number) => {
      const node = survey.nodeOf(entry);
      if (node === undefined || this.spec.unread?.includes(survey.ids[node])) return;
      const timeKey = survey.add(entry, node);
      if (flaw) return;
      try {
        const value = survey.of(entry.layout).values.read(entry, markOf(entry.layout));
        if (value === "invalid" || value === "marked-angle") findings.add(value, number);
        if (typeof value === "string") return;
        this.checkRoom(entry, node, ++readings);
        byNode[node] ??= [];
        byNode[node][entry.component] ??= new Series();
        byNode[node][entry.component].add(timeKey, value, number);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        flaw = error;
      }
    });
    return { byNode, flaw };
  }

  private checkRoom(entry: Entry, node: number, readings: number): void {
    const { ids, sizes } = this.survey;
    if (entry.component >= sizes[node]) {
      const why = this.known ? `its sensor has ${sizes[node]}` : `the limit is ${FILE_LIMITS.sensorSize}`;
      const where = locate(entry, entry.layout.component ?? entry.slot.columns[0]);
      const advice = this.spec.isOfGrid ? ". If the columns are three phase voltages, name them with phases" : "";
      throw new InputError(
        `${where}: node ${ids[node]} has no component ${entry.component + 1}, since ${why}${advice}`,
      );
    }
    if (readings > FILE_LIMITS.recordedReadings)
      throw new InputError(
        `${locate(entry)}: there are more than the limit of ${count(FILE_LIMITS.recordedReadings)} readings`,
      );
  }
}
