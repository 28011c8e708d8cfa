// A copy of the recording that a run plays, so that the clock process, and any that follows it, needs no other file.
import { appendFileSync, closeSync, openSync, readSync, statSync } from "node:fs";
import { type Recording, readingOffsets } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { writeFailure } from "../write-failure.ts";

const BYTES_IN_A_BLOCK = 2 ** 18;

/** The recording's steps as raw doubles, a block at a time. Any truth follows its step's readings, as NaN where there is none. */
export function* recordingBlocks(recording: Recording, { steps, truthSize }: Scenario): Generator<Buffer> {
  const noTruth = new Float64Array(2 * (truthSize ?? 0)).fill(Number.NaN);
  let rows: Uint8Array[] = [];
  for (let step = 1; step <= Math.min(steps, recording.steps); step++) {
    const readings = recording.readingsAt(step);
    const { buffer, byteOffset, byteLength } = truthSize
      ? Float64Array.from([...readings, ...(recording.truthAt?.(step) ?? noTruth)])
      : readings;
    if (rows.push(new Uint8Array(buffer, byteOffset, byteLength)) * byteLength < BYTES_IN_A_BLOCK) continue;
    yield Buffer.concat(rows);
    rows = [];
  }
  yield Buffer.concat(rows);
}

export function writeRecording(path: string, recording: Recording, scenario: Scenario): void {
  try {
    for (const block of recordingBlocks(recording, scenario)) appendFileSync(path, block);
    // No clock can go on without it, so it must survive a power cut.
    appendFileSync(path, "", { flush: true });
  } catch (error) {
    throw writeFailure(path, error);
  }
}

export function openRecording(path: string, { system, nodes, truthSize = 0 }: Scenario): Recording {
  const readingsWidth = readingOffsets(system)[nodes.length];
  const width = readingsWidth + 2 * truthSize;
  const stepsInBlock = Math.ceil(BYTES_IN_A_BLOCK / (8 * width));
  const block = new Float64Array(stepsInBlock * width);
  let loaded = -1;
  const partOf = (step: number, start: number, end: number) => {
    const wanted = Math.floor((step - 1) / stepsInBlock);
    if (wanted !== loaded) {
      const file = openSync(path, "r");
      block.fill(Number.NaN, readSync(file, block, 0, block.byteLength, wanted * block.byteLength) >> 3);
      closeSync(file);
      loaded = wanted;
    }
    const at = ((step - 1) % stepsInBlock) * width;
    return block.slice(at + start, at + end);
  };
  const truthAt = (step: number) => {
    const truth = partOf(step, readingsWidth, width);
    return Number.isNaN(truth[0]) ? undefined : truth;
  };
  return {
    steps: statSync(path).size / (8 * width),
    readingsAt: (step) => partOf(step, 0, readingsWidth),
    ...(truthSize > 0 && { truthAt }),
  };
}
