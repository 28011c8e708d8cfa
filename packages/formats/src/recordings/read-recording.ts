import { InputError, type Recording } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { mostSteps } from "../limits.ts";
import { lookAlikeWarning, silenceWarning } from "../text/ids.ts";
import { count, firstFew, plural, quoted } from "../text/words.ts";
import { gapsBetween, largest } from "../times/lists.ts";
import type { Placement } from "../times/placement.ts";
import { type StepTimes, stepTimes } from "../times/step-times.ts";
import { type Interval, numberedGrid, type TimeGrid, timeGrid } from "../times/time-grid.ts";
import { usualGap } from "../times/usual-gap.ts";
import { openTables } from "./open-tables.ts";
import { SeriesReader } from "./read-series.ts";
import type { Series } from "./series.ts";
import type { RecordingSpec } from "./spec.ts";
import { StoredRecording } from "./stored-recording.ts";
import type { KnownSensors } from "./survey.ts";
import { findWildValues } from "./wild-values.ts";

export { columnSplitter } from "./open-tables.ts";

/** A reading further than this share of a step from its step's time is worth a word. */
const OFF_GRID = 0.25;
/** Only readings that came in bursts are moved further than this. */
const FAR_OFF_GRID = 1.25;

export interface ReadRecording extends KnownSensors {
  readonly recording: Recording;
  /** Absent if the rows have step numbers, and no times. */
  readonly interval?: Interval;
  readonly stepTimes: StepTimes;
}

/** Reads tables into a recording. It says what it read and skipped. */
export async function readRecording(
  context: ReadContext,
  spec: RecordingSpec,
  known?: KnownSensors,
): Promise<ReadRecording> {
  const layouts = await openTables(context, spec, { ids: known?.ids });
  return new RecordingReader(context, spec, new SeriesReader(spec, layouts, known), known).read();
}

class RecordingReader {
  constructor(
    private readonly context: ReadContext,
    private readonly spec: RecordingSpec,
    private readonly tables: SeriesReader,
    private readonly known?: KnownSensors,
  ) {}

  async read(): Promise<ReadRecording> {
    const { survey, findings } = this.tables;
    const { times, byNode } = await this.tables.read();
    const series = byNode.flat();
    const seriesTimes = series.map((each) => each.settle(findings));
    const grid = times.areSteps ? numberedGrid(times, seriesTimes) : timeGrid(times, seriesTimes, this.spec.every);
    const most = mostSteps(series.length);
    if (!(grid.lastStep <= most)) {
      throw new InputError(
        `${survey.describe(largest(times.values))} is step ${count(grid.lastStep)}, and the limit for these sensors is ${count(most)}. Check the earliest and latest times, or set every`,
      );
    }
    const timed = stepTimes(times, seriesTimes, grid);
    const recording = new StoredRecording(2 * series.length, grid.lastStep);
    const readings = series.reduce(
      (total, each, at) => total + this.store(each, grid.placements[at], recording, 2 * at),
      0,
    );
    const wild = findWildValues(recording, recording.width);
    if (wild)
      findings.add(
        "wild",
        series[wild.at / 2].entryOf(grid.placements[wild.at / 2].steps.indexOf(wild.step)),
        wild.count,
      );

    this.tellWhatWasRead(readings, recording, grid);
    await this.tables.tellFindings(this.context);
    this.warnOfAbsences(byNode, grid);
    return {
      recording: {
        steps: recording.steps,
        readingsAt: (step) => recording.readingsAt(step),
        timeAt: times.areSteps ? undefined : timed.spelt,
      },
      interval: grid.interval,
      stepTimes: timed,
      ids: survey.ids,
      sizes: survey.sizes,
    };
  }

  /** Puts a series on its steps, and returns how many readings that took. Of several in a step, the nearest is kept. */
  private store(series: Series, { steps, misfits }: Placement, recording: StoredRecording, at: number): number {
    const { findings } = this.tables;
    const isFrozen = series.frozen(this.spec.frozen);
    let stored = 0;
    let nearest = -1;
    for (let reading = 0; reading <= series.length; reading++) {
      if (nearest >= 0 && steps[reading] !== steps[nearest]) {
        recording.set(steps[nearest], at, series.valueAt(nearest));
        if (misfits[nearest] > OFF_GRID)
          findings.add(misfits[nearest] > FAR_OFF_GRID ? "spread" : "moved", series.entryOf(nearest));
        [nearest, stored] = [-1, stored + 1];
      }
      if (reading === series.length) break;
      if (isFrozen[reading]) findings.add("frozen", series.entryOf(reading));
      else if (nearest < 0) nearest = reading;
      else {
        const [nearer, further] = misfits[reading] < misfits[nearest] ? [reading, nearest] : [nearest, reading];
        findings.add("crowded", series.entryOf(further));
        nearest = nearer;
      }
    }
    return stored;
  }

  private tellWhatWasRead(readings: number, recording: StoredRecording, grid: TimeGrid): void {
    const { survey, origin } = this.tables;
    const { note } = this.context;
    const extent = `${count(recording.steps)} steps${grid.description ? `, ${grid.description}` : ""}`;
    const missing = (recording.steps * recording.width) / 2 - readings;
    note(
      `read ${count(readings)} readings of ${plural(survey.ids.length, "node")} from ${origin}: ${extent}; ${count(missing)} are missing`,
    );
    this.tables.tellOfOtherRows(this.context);
    if (survey.otherIds.size > 0)
      note(`skipped what belongs to no node of the topology: ${firstFew([...survey.otherIds].map(quoted))}`);
  }

  private warnOfAbsences(byNode: readonly (readonly Series[])[], { placements, lastStep }: TimeGrid): void {
    const { ids } = this.tables.survey;
    const { warn } = this.context;
    // A slow sensor lacks nothing at the steps between its own.
    const gaps = placements.map(({ steps }) => gapsBetween(steps));
    const ownGaps = gaps.map((own) => Math.max(1, usualGap(own.includes(0) ? own.filter(Boolean) : own) ?? lastStep));
    const expected = ownGaps.reduce((total, gap) => total + lastStep / gap, 0);
    const present = placements.reduce(
      (total, { steps }, at) => total + steps.length + skippedOnPurpose(gaps[at], ownGaps[at]),
      0,
    );
    const isStepTooShort = this.spec.every !== undefined && lastStep > 2 && ownGaps.every((gap) => gap > 2);
    if (present < expected / 2 || isStepTooShort)
      warn(
        "most readings are missing. Look for a time that is far from the rest, or set every to the time from one step to the next",
      );
    const lookAlikes = this.known ? undefined : lookAlikeWarning(ids);
    if (lookAlikes) warn(lookAlikes);
    const silent = ids.filter((_, node) => byNode[node].length > 0 && byNode[node].every(({ length }) => length === 0));
    if (silent.length > 0) warn(silenceWarning(silent));
  }
}

/** How many readings a sensor did not take while it was set to a slower rate, which shows as a run of equal gaps. */
function skippedOnPurpose(gaps: Float64Array, ownGap: number): number {
  let skipped = 0;
  for (let at = 1; at < gaps.length - 1; at++)
    if (gaps[at] > ownGap && gaps[at] === gaps[at - 1] && gaps[at] === gaps[at + 1]) skipped += gaps[at] / ownGap - 1;
  return skipped;
}
