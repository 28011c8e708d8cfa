import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { readingOffsets, stateSize } from "@dackf/estimation";
import { csvCell } from "@dackf/formats";
import {
  FaultScript,
  hasReported,
  lastPhaseOf,
  type Pattern,
  type Scenario,
  type StepRecord,
  talkingNeighbours,
  trueComponents,
  unpackPattern,
} from "@dackf/protocol";
import { Damage } from "./damage.ts";
import { countLines, parseStored, readLines } from "./files.ts";
import { FILES } from "./layout.ts";
import { openRecording } from "./recording-file.ts";
import { recordLineSchema } from "./schemas.ts";
import { exactly, type RowCount, TableReader } from "./table-reader.ts";

export interface StoredStep extends StepRecord {
  readonly elapsedMs: number;
}

/** Where a step starts in the record and in each table, in bytes. */
export interface Bookmark {
  readonly step: number;
  readonly record: number;
  readonly tables: readonly number[];
}

export interface StepRange {
  readonly from?: Bookmark;
  readonly upTo?: number;
  /** Gets a bookmark for each step, before it. */
  readonly onBookmark?: (bookmark: Bookmark) => void;
}

/** A folder's steps, with each table checked against the record. Throws Damage at the first that is not whole. */
export function* readSteps(folder: string, scenario: Scenario, range: StepRange): Generator<StoredStep, void> {
  const { from, upTo = Number.POSITIVE_INFINITY, onBookmark } = range;
  const { system, nodes, recorded, filter } = scenario;
  const path = join(folder, FILES.record);
  // Measured before the tables are opened. If the run is still going on, they then hold at least these steps.
  const recordBytes = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  const faultsPath = join(folder, FILES.faults);
  const storedFaults = countLines(faultsPath);
  const offsets = readingOffsets(system);
  const size = stateSize(system);
  const truthSize = trueComponents(scenario);
  const neighbours = talkingNeighbours(scenario);
  const countReadings = readingCounter(folder, scenario);
  const nodesByCell = new Map(nodes.map(({ id }, node) => [csvCell(id), node]));
  const tables = [FILES.estimates, FILES.observations, FILES.truth].map(
    (name, at) =>
      new TableReader(join(folder, name), from?.tables[at] ?? 0, name === FILES.truth ? undefined : nodesByCell),
  );
  const [estimateRows, readingRows, truthRows] = tables;

  let step = from?.step ?? 1;
  let start = from?.record ?? 0;
  for (const { text, end } of readLines(path, start)) {
    if (end > recordBytes || step > upTo) return;
    const line = parseStored(recordLineSchema, text, `${path}:${step}`);
    if (line.step !== step) throw new Damage(`${path}:${step}`, `it holds step ${line.step}`);
    if ((line.liveFaults ?? 0) > storedFaults)
      throw new Damage(faultsPath, `it lacks a fault that was asked for by step ${step}`, true);
    onBookmark?.({ step, record: start, tables: tables.map((table) => table.offset) });

    const pattern = unpackPattern(step, line, neighbours, lastPhaseOf(filter));
    const block = new Float64Array(2 * size * nodes.length).fill(Number.NaN);
    const estimates = pattern.map((part, node) =>
      hasReported(part, lastPhaseOf(filter)) ? block.subarray(2 * size * node, 2 * size * (node + 1)) : undefined,
    );
    estimateRows.read(step, exactly(size * estimates.filter(Boolean).length), (node) => estimates[node]);
    const readings = new Float64Array(offsets[nodes.length]).fill(Number.NaN);
    readingRows.read(
      step,
      line.readings === undefined ? countReadings(step, pattern) : exactly(line.readings),
      (node) => pattern[node] && readings.subarray(offsets[node], offsets[node + 1]),
    );
    const truth = !recorded || line.judged ? new Float64Array(2 * truthSize).fill(Number.NaN) : undefined;
    if (truthSize > 0) truthRows.read(step, exactly(truth ? truthSize : 0), () => truth);

    const { elapsedMs, incidents = [], distrust, messages, bytes, lost, late } = line;
    if (distrust?.some((pair) => Math.max(...pair) >= nodes.length))
      throw new Damage(`${path}:${step}`, "it names a node that the run does not have");
    const traffic = { messages, bytes, lost, late };
    yield { step, elapsedMs, incidents, distrust, traffic, pattern, truth, readings, estimates };
    step++;
    start = end;
  }
}

/** For the records of release 0.1, which do not count their readings. */
function readingCounter(folder: string, scenario: Scenario): (step: number, pattern: Pattern) => RowCount {
  const offsets = readingOffsets(scenario.system);
  const path = join(folder, FILES.recording);
  const recording = existsSync(path) ? openRecording(path, scenario) : undefined;
  let script: FaultScript | undefined;
  return (step, pattern) => {
    script ??= new FaultScript(scenario);
    script.playUpTo(step);
    const recorded = recording?.readingsAt(step);
    const count = { least: 0, most: 0 };
    for (const [node, part] of pattern.entries()) {
      if (!part || script.sensors.faultOf(node)?.kind === "silent") continue;
      for (let at = offsets[node]; at < offsets[node + 1]; at += 2) {
        count.most++;
        // Once a run is over, its copy of the recording is gone, and nothing says where the gaps were.
        if (!scenario.recorded || (recorded && !Number.isNaN(recorded[at]))) count.least++;
      }
    }
    return count;
  };
}
