import { closeSync, fstatSync, openSync, truncateSync, writeFileSync } from "node:fs";
import { readingOffsets } from "@dackf/estimation";
import { csvCell, uncachedString } from "@dackf/formats";
import { type Fault, lastPhaseOf, packPattern, talkingNeighbours, trueComponents } from "@dackf/protocol";
import { writeFailure } from "../write-failure.ts";
import { countLines, readLines } from "./files.ts";
import { HeldText } from "./held-text.ts";
import { NODE_TABLE_HEADER, TRUTH_HEADER } from "./layout.ts";
import type { StoredRun } from "./stored-run.ts";
import type { StoredStep } from "./stored-steps.ts";
import { persistently } from "./writing.ts";

/** A file that grows by whole steps. */
class GrowingFile {
  readonly pending = new HeldText();
  private readonly file: number;
  private committedBytes = 0;
  private writtenBytes = 0;

  /** Keeps the leading lines that pass `isKept`: a killed clock may have left part of a step behind them. */
  constructor(
    private readonly path: string,
    isKept: (text: string, number: number) => boolean,
    header?: string,
  ) {
    for (const { text, number, end } of readLines(path)) {
      if (!isKept(text, number)) break;
      this.committedBytes = end;
    }
    this.file = this.attempt(() => persistently(() => openSync(path, "a")));
    this.rollBack();
    if (header && this.committedBytes === 0) this.pending.add(`${header}\n`);
  }

  write(): void {
    const bytes = this.pending.take();
    if (bytes.length === 0) return;
    this.attempt(() => writeFileSync(this.file, bytes));
    this.writtenBytes += bytes.length;
  }

  commit(): void {
    this.committedBytes = this.writtenBytes;
  }

  rollBack(): void {
    this.pending.clear();
    this.writtenBytes = this.committedBytes;
    if (fstatSync(this.file).size <= this.committedBytes) return;
    // By its path, since Windows cannot shorten a file through a handle that appends.
    this.attempt(() => persistently(() => truncateSync(this.path, this.committedBytes)));
  }

  close(): void {
    closeSync(this.file);
  }

  private attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw writeFailure(this.path, error);
    }
  }
}

/** Writes a run's tables and record as it goes. Numbers keep every bit. */
export class RunWriter {
  private readonly truth?: GrowingFile;
  private readonly observations: GrowingFile;
  private readonly estimates: GrowingFile;
  private readonly faults: GrowingFile;
  private readonly record: GrowingFile;
  /** In the order of writing. The record comes last, so a step that is in it is in them all. */
  private readonly files: GrowingFile[];
  private readonly cells: string[];
  private readonly offsets: number[];
  private readonly neighbours: number[][];
  private readonly lastPhase: number;
  /** Only a recording's truth may lack some steps. */
  private readonly marksJudged: boolean;
  private liveFaults: number;
  private liveFaultsInRecord = 0;

  constructor(run: StoredRun, finishedSteps: number) {
    const { scenario } = run;
    const isFinished = (text: string, number: number) => number === 1 || Number.parseInt(text, 10) <= finishedSteps;
    this.marksJudged = scenario.truthSize !== undefined;
    if (trueComponents(scenario) > 0) this.truth = new GrowingFile(run.path("truth"), isFinished, TRUTH_HEADER);
    this.observations = new GrowingFile(run.path("observations"), isFinished, NODE_TABLE_HEADER);
    this.estimates = new GrowingFile(run.path("estimates"), isFinished, NODE_TABLE_HEADER);
    this.faults = new GrowingFile(run.path("faults"), () => true);
    this.record = new GrowingFile(run.path("record"), (_, number) => number <= finishedSteps);
    this.files = [...(this.truth ? [this.truth] : []), this.observations, this.estimates, this.faults, this.record];
    this.cells = scenario.nodes.map(({ id }) => csvCell(id));
    this.offsets = readingOffsets(scenario.system);
    this.neighbours = talkingNeighbours(scenario);
    this.liveFaults = countLines(run.path("faults"));
    this.lastPhase = lastPhaseOf(scenario.filter);
    this.flush();
  }

  get pendingBytes(): number {
    return this.estimates.pending.byteLength + this.record.pending.byteLength;
  }

  addStep({ step, truth, readings, estimates, pattern, traffic, incidents, distrust, elapsedMs }: StoredStep): void {
    const { cells, offsets } = this;
    if (this.truth && truth) this.truth.pending.add(componentRows(`${step},`, truth, 0, truth.length));
    for (let node = 0; node < cells.length; node++) {
      const prefix = `${step},${cells[node]},`;
      const estimate = estimates[node];
      this.observations.pending.add(componentRows(prefix, readings, offsets[node], offsets[node + 1]));
      if (estimate) this.estimates.pending.add(componentRows(prefix, estimate, 0, estimate.length));
    }
    const { absent, irregular } = packPattern(step, pattern, this.neighbours, this.lastPhase);
    const line = {
      step,
      elapsedMs,
      ...traffic,
      readings: readings.reduce((count, value) => count + Number(!Number.isNaN(value)), 0) / 2,
      judged: this.marksJudged && truth ? true : undefined,
      liveFaults: this.liveFaults > this.liveFaultsInRecord ? this.liveFaults : undefined,
      absent,
      irregular,
      incidents: incidents.length > 0 ? incidents : undefined,
      distrust,
    };
    this.record.pending.add(`${JSON.stringify(line)}\n`);
    this.liveFaultsInRecord = this.liveFaults;
  }

  addFaults(faults: readonly Fault[]): void {
    for (const fault of faults) this.faults.pending.add(`${JSON.stringify(fault)}\n`);
    this.liveFaults += faults.length;
  }

  /** All or nothing: if the disk fills up, every file still ends with the same whole step. */
  flush(): void {
    try {
      for (const file of this.files) file.write();
    } catch (error) {
      for (const file of this.files) file.rollBack();
      throw error;
    }
    for (const file of this.files) file.commit();
  }

  close(): void {
    for (const file of this.files) file.close();
  }
}

/** A CSV row for each component from `start` to `end` that is not missing. */
export function componentRows(prefix: string, values: ArrayLike<number>, start: number, end: number): string {
  let text = "";
  for (let at = start; at < end; at += 2) {
    if (!Number.isNaN(values[at]))
      text += `${prefix}${(at - start) / 2 + 1},${uncachedString(values[at])},${uncachedString(values[at + 1])}\n`;
  }
  return text;
}
