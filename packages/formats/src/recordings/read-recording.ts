import { InputError } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { FILE_LIMITS } from "../limits.ts";
import { type Row, readHead } from "../tables/rows.ts";
import type { DecimalMark } from "../tables/spec.ts";
import type { TextOptions } from "../text/decoding.ts";
import { lookAlikeWarning } from "../text/ids.ts";
import { count, plural, quoted } from "../text/words.ts";
import type { Interval } from "../times/time-grid.ts";
import { crowdedOut, isOffGrid, type TimeGrid, timeGrid } from "../times/time-grid.ts";
import { readTimes, type Times } from "../times/times.ts";
import { checkTimeCount } from "./count-times.ts";
import { type Entry, locate, scanTable } from "./data-rows.ts";
import { findFiles } from "./find-files.ts";
import { CONVENTIONS, type RecordingSpec } from "./spec.ts";
import { StoredRecording } from "./stored-recording.ts";
import { type KnownSensors, Survey } from "./survey.ts";
import { findLayout, type TableLayout } from "./table-layout.ts";
import { ValueReader } from "./values.ts";
import { findWildValues } from "./wild-values.ts";

export interface ReadRecording extends KnownSensors {
  readonly recording: StoredRecording;
  /** Absent if the rows have step numbers, and no times. */
  readonly interval?: Interval;
}

/** Reads tables into a recording, in two passes, so that no file is ever held whole. It says what it read and skipped. */
export async function readRecording(
  context: ReadContext,
  spec: RecordingSpec,
  known?: KnownSensors,
): Promise<ReadRecording> {
  checkColumnsNamed(context, spec);
  const text: TextOptions = { encoding: spec.encoding, warn: context.warn, encodingAdvice: "set encoding" };
  const files = findFiles(context, spec.file);
  const layouts: TableLayout[] = [];
  for (const file of files)
    layouts.push(
      findLayout(file, await readHead(file.path, text), spec, { isOneOfMany: files.length > 1, ids: known?.ids }),
    );
  const kept = spec.otherNodes === "skip" && known ? new Set(known.ids) : undefined;
  await checkTimeCount(layouts, text, (id) => kept?.has(id) ?? true);
  return new RecordingReader(context, spec, layouts, text, known).read();
}

function checkColumnsNamed({ refuse }: ReadContext, spec: RecordingSpec): void {
  const [form, other] = (["value", "re", "magnitude"] as const).filter((key) => spec[key]);
  if (other) refuse(other, `give ${form} or ${other}, not both`);
  for (const [a, b] of [
    ["re", "im"],
    ["magnitude", "angle"],
  ] as const) {
    if (spec[a]?.length !== spec[b]?.length)
      refuse(spec[a] ? a : b, `${a} and ${b} go together, with as many columns each. For real readings, use value`);
  }
  if (spec.angle && !spec.convention) refuse("convention", `say how the angle is measured: ${CONVENTIONS.join(", ")}`);
  if (spec.valid && spec.valid[0] > spec.valid[1]) refuse("valid", "give the lowest valid value first");
}

/** Counts rows that share a fate, and remembers the first. */
class Tally {
  count = 0;
  first = "";

  add(entry: Entry): void {
    if (this.count++ === 0)
      this.first = `${locate(entry, entry.slot.columns[0])}: ${entry.cells[entry.slot.columns[0]] ?? ""}`;
  }
}

class RecordingReader {
  private readonly values: ValueReader;
  private readonly survey: Survey;
  private readonly offsets = [0];
  private readonly tallies = {
    invalid: new Tally(),
    crowded: new Tally(),
    offGrid: new Tally(),
    repeated: new Tally(),
  };
  private readings = 0;

  constructor(
    private readonly context: ReadContext,
    private readonly spec: RecordingSpec,
    private readonly layouts: readonly TableLayout[],
    private readonly text: TextOptions,
    private readonly known?: KnownSensors,
  ) {
    this.values = new ValueReader(spec);
    this.survey = new Survey(this.values, known, spec.otherNodes === "skip");
  }

  async read(): Promise<ReadRecording> {
    const { survey, offsets, spec } = this;
    const passedOver = await this.scan((entry) => survey.add(entry));
    if (survey.times.size === 0)
      throw new InputError(`${this.layouts[0].path}: no row belongs to any node of the topology`);
    for (const size of survey.sizes) offsets.push(offsets[offsets.length - 1] + 2 * size);
    const marks = new Map(
      [...survey.decimals].map(([path, decimals]) => [path, spec.decimal ?? decimals.mark("decimal")]),
    );
    const { times, grid } = this.align([...marks.values()][0]);
    const crowded = survey.series.map((components) => components.map((places) => crowdedOut(grid, times, places)));

    const recording = new StoredRecording(offsets[survey.ids.length]);
    await this.scanPlaced((entry, node, place) => {
      if (crowded[node][entry.component].has(place)) return this.tallies.crowded.add(entry);
      if (isOffGrid(grid.misfits[place])) this.tallies.offGrid.add(entry);
      this.store(
        entry,
        recording,
        grid.steps[place],
        offsets[node] + 2 * entry.component,
        marks.get(entry.layout.path) ?? ".",
      );
    });
    if (this.readings === 0)
      throw new InputError(
        `${this.layouts[0].path}: every reading is missing${this.tallies.invalid.count > 0 ? ", or outside the valid range" : ""}`,
      );
    this.tell(recording, grid, passedOver);
    await this.warnOfWildValues(recording, grid);
    return { recording, interval: grid.interval, ids: survey.ids, sizes: survey.sizes };
  }

  private async scan(onEntry: (entry: Entry) => void): Promise<{ layout: TableLayout; row: Row }[]> {
    const passedOver: { layout: TableLayout; row: Row }[] = [];
    for (const layout of this.layouts)
      for (const row of await scanTable(layout, this.text, onEntry)) passedOver.push({ layout, row });
    return passedOver;
  }

  /** The entries of known nodes, each with the place of its time. */
  private async scanPlaced(onEntry: (entry: Entry, node: number, place: number) => void): Promise<void> {
    await this.scan((entry) => {
      const node = this.survey.nodeOf(entry);
      const place = this.survey.times.get(entry.time);
      // A logger may have added rows since the first pass.
      if (node !== undefined && place !== undefined) onEntry(entry, node, place);
    });
  }

  private align(mark: DecimalMark): { times: Times; grid: TimeGrid } {
    const { survey, spec, layouts } = this;
    const cells = [...survey.times.keys()];
    const where = (place: number) => locate(survey.firstSeen[place], survey.firstSeen[place].layout.time[0]);
    const areSteps = layouts.every(({ countsSteps, time }) => countsSteps || time.length === 0);
    const times = areSteps
      ? { values: Float64Array.from(cells, Number), areDates: false }
      : readTimes(cells, mark, spec.dates, where);
    const odd = areSteps ? times.values.findIndex((step) => !Number.isInteger(step) || step < 1) : -1;
    if (odd >= 0)
      throw new InputError(`${where(odd)}: ${quoted(cells[odd])} is not a step. They are whole numbers, from 1`);
    const grid = areSteps
      ? { steps: times.values, misfits: new Float64Array(cells.length) }
      : timeGrid(times, survey.series.flat(), spec.every);

    const last = grid.steps.reduce((latest, step, place) => (step > grid.steps[latest] ? place : latest), 0);
    const most = Math.min(
      FILE_LIMITS.steps,
      Math.floor((2 * FILE_LIMITS.recordedReadings) / this.offsets[survey.ids.length]),
    );
    if (grid.steps[last] > most) {
      throw new InputError(
        `${where(last)}: ${quoted(cells[last])} is step ${count(grid.steps[last])}, and the limit for these sensors is ${count(most)}. Check the earliest and latest times, or set every`,
      );
    }
    return { times, grid };
  }

  private store(entry: Entry, recording: StoredRecording, step: number, at: number, mark: DecimalMark): void {
    const value = this.values.read(entry, mark);
    // Blank rows at the end of a table without times are not steps.
    if (entry.cells.length === 0) return;
    const row = recording.row(step);
    if (value === "invalid") this.tallies.invalid.add(entry);
    if (typeof value === "string") return;
    if (Number.isNaN(row[at])) this.readings++;
    else if (row[at] === value.re && row[at + 1] === value.im) this.tallies.repeated.add(entry);
    else {
      throw new InputError(
        `${locate(entry)}: node ${entry.id} already has another reading at ${quoted(entry.time)}. Remove one; if the clocks went back, give the times with their zone`,
      );
    }
    row[at] = value.re + 0;
    row[at + 1] = value.im + 0;
  }

  private tell(
    recording: StoredRecording,
    grid: TimeGrid,
    passedOver: readonly { layout: TableLayout; row: Row }[],
  ): void {
    const { survey, layouts, readings } = this;
    const { note, warn } = this.context;
    const { invalid, crowded, offGrid, repeated } = this.tallies;
    const possible = (recording.steps * recording.width) / 2;
    const origin = layouts.length === 1 ? layouts[0].path : `${layouts.length} files`;
    const extent = `${count(recording.steps)} steps${grid.description ? `, ${grid.description}` : ""}`;
    note(
      `read ${count(readings)} readings of ${plural(survey.ids.length, "node")} from ${origin}: ${extent}; ${count(possible - readings)} are missing`,
    );
    if (passedOver.length > 0) {
      const [{ layout, row }] = passedOver;
      note(
        `skipped ${plural(passedOver.length, "row")} above or below the data, such as ${layout.path}:${row.line}: ${quoted(row.cells.join(" "))}`,
      );
    }
    if (survey.otherIds.size > 0)
      note(
        `skipped what belongs to no node of the topology: ${[...survey.otherIds].slice(0, 8).map(quoted).join(", ")}${survey.otherIds.size > 8 ? ", …" : ""}`,
      );
    if (repeated.count > 0) note(`skipped ${plural(repeated.count, "repeated reading")}, such as ${repeated.first}`);
    if (invalid.count > 0)
      warn(
        `outside the valid range, and so missing: ${plural(invalid.count, "reading")}, starting with ${invalid.first}`,
      );
    if (crowded.count > 0)
      warn(
        `skipped ${plural(crowded.count, "reading")} whose step has a nearer one, such as ${crowded.first}. For shorter steps, set every`,
      );
    if (offGrid.count > 0)
      warn(
        `moved ${plural(offGrid.count, "reading")} by over a quarter of a step, such as ${offGrid.first}. For other steps, set every`,
      );
    if (readings < possible / 2) warn("most readings are missing. Check for a stray time, or set every");
    const lookAlikes = this.known ? undefined : lookAlikeWarning(survey.ids);
    if (lookAlikes) warn(lookAlikes);
    const silent = survey.ids.filter((_, node) => !survey.series[node]);
    if (silent.length > 0)
      warn(
        `the recording has nothing from ${plural(silent.length, "node")}: ${silent.slice(0, 8).join(", ")}${silent.length > 8 ? ", …" : ""}`,
      );
  }

  private async warnOfWildValues(recording: StoredRecording, grid: TimeGrid): Promise<void> {
    const wild = findWildValues(recording, recording.width);
    if (!wild) return;
    const wildest = new Tally();
    await this.scanPlaced((entry, node, place) => {
      if (grid.steps[place] === wild.step && this.offsets[node] + 2 * entry.component === wild.at) wildest.add(entry);
    });
    this.context.warn(
      `${plural(wild.count, "wild value")}, far from the rest of the series. The wildest is ${wildest.first}. To leave such values out, set valid`,
    );
  }
}
