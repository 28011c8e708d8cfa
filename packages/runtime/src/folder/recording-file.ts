// A copy of the recording that a run plays, so that the clock process, and any that follows it, needs no other file.
import { appendFileSync, closeSync, openSync, readSync, statSync } from "node:fs";
import type { Recording } from "@dackf/estimation";
import { writeFailure } from "../write-failure.ts";

const BYTES_IN_A_BLOCK = 2 ** 18;

/** The recording's first `steps` steps as raw doubles, a block at a time. */
export function* recordingBlocks(recording: Recording, steps: number): Generator<Buffer> {
  let rows: Uint8Array[] = [];
  for (let step = 1; step <= Math.min(steps, recording.steps); step++) {
    const { buffer, byteOffset, byteLength } = recording.readingsAt(step);
    if (rows.push(new Uint8Array(buffer, byteOffset, byteLength)) * byteLength < BYTES_IN_A_BLOCK) continue;
    yield Buffer.concat(rows);
    rows = [];
  }
  yield Buffer.concat(rows);
}

export function writeRecording(path: string, recording: Recording, steps: number): void {
  try {
    for (const block of recordingBlocks(recording, steps)) appendFileSync(path, block);
    // No clock can go on without it, so it must survive a power cut.
    appendFileSync(path, "", { flush: true });
  } catch (error) {
    throw writeFailure(path, error);
  }
}

export function openRecording(path: string, width: number): Recording {
  const stepsInBlock = Math.ceil(BYTES_IN_A_BLOCK / (8 * width));
  const block = new Float64Array(stepsInBlock * width);
  let loaded = -1;
  return {
    steps: statSync(path).size / (8 * width),
    readingsAt(step) {
      const wanted = Math.floor((step - 1) / stepsInBlock);
      if (wanted !== loaded) {
        const file = openSync(path, "r");
        block.fill(Number.NaN, readSync(file, block, 0, block.byteLength, wanted * block.byteLength) >> 3);
        closeSync(file);
        loaded = wanted;
      }
      const at = ((step - 1) % stepsInBlock) * width;
      return block.slice(at, at + width);
    },
  };
}
