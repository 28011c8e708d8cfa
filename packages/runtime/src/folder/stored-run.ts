import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError, readingOffsets, stateSize } from "@dackf/estimation";
import {
  type Fault,
  type Scenario,
  type StepRecord,
  talkingNeighbours,
  unpackPattern,
  withFaults,
} from "@dackf/protocol";
import { csvCell } from "@dackf/topology/csv-output";
import { type Line, parseStored, readLines, readStored } from "./files.ts";
import { FILES } from "./layout.ts";
import {
  type Live,
  liveSchema,
  type Manifest,
  manifestSchema,
  recordLineSchema,
  type Summary,
  storedFaultSchema,
  summarySchema,
} from "./schemas.ts";

export interface StoredStep extends StepRecord {
  readonly elapsedMs: number;
}

/** Where a step starts in the record and in each table, in bytes. */
export interface Bookmark {
  readonly step: number;
  readonly record: number;
  readonly tables: readonly number[];
}

/** A run folder, finished or not. A step counts once its line is in the record, which is written last. */
export class StoredRun {
  readonly manifest: Manifest;
  /** As it ran: with the faults that were asked for on the way. */
  readonly scenario: Scenario;

  constructor(readonly folder: string) {
    const manifest = readStored(manifestSchema, this.path("scenario"));
    if (!manifest) {
      throw new InputError(
        `${folder} ${existsSync(folder) ? `is not a run folder: it has no ${FILES.scenario}` : "does not exist. Give the folder of a run"}`,
      );
    }
    this.manifest = manifest;
    const path = this.path("faults");
    const added: Fault[] = [...readLines(path)].map(({ text, number }) =>
      parseStored(storedFaultSchema, text, `${path}:${number}`),
    );
    this.scenario = withFaults(manifest.scenario, added);
  }

  path(file: keyof typeof FILES): string {
    return join(this.folder, FILES[file]);
  }

  summary(): Summary | undefined {
    return readStored(summarySchema, this.path("summary"));
  }

  live(): Live | undefined {
    return readStored(liveSchema, this.path("live"));
  }

  finishedSteps(): number {
    let steps = 0;
    for (const _ of readLines(this.path("record"))) steps++;
    return steps;
  }

  /** The finished steps, from the first or from a bookmark. `onBookmark` gets one for each step, before it. */
  *steps(from?: Bookmark, onBookmark?: (bookmark: Bookmark) => void): Generator<StoredStep> {
    const { system, nodes, recorded, filter } = this.scenario;
    const offsets = readingOffsets(system);
    const length = 2 * stateSize(system);
    const neighbours = talkingNeighbours(this.scenario);
    const nodesByCell = new Map(nodes.map(({ id }, node) => [csvCell(id), node]));
    const tables = (["estimates", "observations", "truth"] as const).map(
      (name, at) => new Table(this.path(name), from?.tables[at] ?? 0, name === "truth" ? undefined : nodesByCell),
    );
    const [estimateRows, readingRows, truthRows] = tables;
    const path = this.path("record");
    let start = from?.record ?? 0;
    for (const { text, number, end } of readLines(path, start)) {
      const expected = (from?.step ?? 1) + number - 1;
      const {
        step,
        elapsedMs,
        incidents = [],
        absent,
        irregular,
        ...traffic
      } = parseStored(recordLineSchema, text, `${path}:${expected}`);
      if (step !== expected) throw new InputError(`${path}:${expected}: this is damaged: it holds step ${step}`);
      const record = {
        step,
        elapsedMs,
        incidents,
        traffic,
        pattern: unpackPattern(step, { absent, irregular }, neighbours, filter.rounds),
      };
      onBookmark?.({ step, record: start, tables: tables.map((table) => table.offset) });
      start = end;
      const estimates: (number[] | undefined)[] = nodes.map(() => undefined);
      const readings = new Float64Array(offsets[nodes.length]).fill(Number.NaN);
      const truth = recorded ? undefined : new Float64Array(length).fill(Number.NaN);
      estimateRows.read(record.step, (node, at, re, im) => {
        const estimate = estimates[node] ?? new Array<number>(length).fill(Number.NaN);
        estimates[node] = estimate;
        return put(estimate, at, length, re, im);
      });
      readingRows.read(record.step, (node, at, re, im) => put(readings, offsets[node] + at, offsets[node + 1], re, im));
      if (truth) truthRows.read(record.step, (_, at, re, im) => put(truth, at, length, re, im));
      if (truth?.some(Number.isNaN))
        throw new InputError(`${this.path("truth")}: this is damaged: it lacks step ${record.step}`);
      yield { ...record, truth, readings, estimates };
    }
  }
}

function put(target: number[] | Float64Array, at: number, end: number, re: number, im: number): boolean {
  if (at >= end) return false;
  target[at] = re;
  target[at + 1] = im;
  return true;
}

/** One of the run's own CSV files, read a step at a time. */
class Table {
  private readonly lines: Generator<Line, void>;
  private readonly exists: boolean;
  private line?: Line;

  constructor(
    private readonly path: string,
    /** Where the next row starts. */
    public offset: number,
    private readonly nodesByCell?: ReadonlyMap<string, number>,
  ) {
    this.lines = readLines(path, offset);
    this.exists = existsSync(path);
    this.advance();
    // Past the header.
    if (offset === 0) this.advance();
  }

  /** `take` gets a row's node, the place of its real part, and its value. It returns false if there is no such place. */
  read(step: number, take: (node: number, at: number, re: number, im: number) => boolean): void {
    if (!this.exists) throw new InputError(`${this.path}: this file of the run is missing`);
    for (; this.line; this.advance()) {
      const { text, number } = this.line;
      const afterStep = text.indexOf(",");
      const rowStep = Number(text.slice(0, afterStep));
      if (rowStep > step) return;
      const beforeIm = text.lastIndexOf(",");
      const beforeRe = text.lastIndexOf(",", beforeIm - 1);
      const beforeComponent = text.lastIndexOf(",", beforeRe - 1);
      const node = this.nodesByCell ? this.nodesByCell.get(text.slice(afterStep + 1, beforeComponent)) : 0;
      const component = Number(text.slice(beforeComponent + 1, beforeRe));
      const re = Number.parseFloat(text.slice(beforeRe + 1, beforeIm));
      const im = Number.parseFloat(text.slice(beforeIm + 1));
      const isSound =
        rowStep === step &&
        node !== undefined &&
        Number.isInteger(component) &&
        component >= 1 &&
        Number.isFinite(re + im);
      if (!isSound || !take(node, 2 * (component - 1), re, im)) {
        throw new InputError(`${this.path}:${number}: this row is not as the run wrote it`);
      }
    }
  }

  private advance(): void {
    this.offset = this.line?.end ?? this.offset;
    this.line = this.lines.next().value ?? undefined;
  }
}
