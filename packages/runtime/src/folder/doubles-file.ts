// A file with a row of raw doubles for each step, which is written and read a block at a time.
import { appendFileSync, closeSync, openSync, readSync } from "node:fs";
import { writeFailure } from "../write-failure.ts";

const BYTES_IN_A_BLOCK = 2 ** 18;

export function* blocksOfRows(steps: number, rowAt: (step: number) => Float64Array): Generator<Buffer> {
  let rows: Uint8Array[] = [];
  for (let step = 1; step <= steps; step++) {
    const { buffer, byteOffset, byteLength } = rowAt(step);
    if (rows.push(new Uint8Array(buffer, byteOffset, byteLength)) * byteLength < BYTES_IN_A_BLOCK) continue;
    yield Buffer.concat(rows);
    rows = [];
  }
  yield Buffer.concat(rows);
}

export function writeBlocks(path: string, blocks: Iterable<Buffer>): void {
  try {
    for (const block of blocks) appendFileSync(path, block);
    // Nothing can write it again, so it must survive a power cut.
    appendFileSync(path, "", { flush: true });
  } catch (error) {
    throw writeFailure(path, error);
  }
}

/** Returns a function that copies a step's row, or a part of it. Past the file's end, every number is NaN. */
export function rowReader(path: string, width: number): (step: number, start?: number, end?: number) => Float64Array {
  const stepsInBlock = Math.ceil(BYTES_IN_A_BLOCK / (8 * width));
  const block = new Float64Array(stepsInBlock * width);
  let loaded = -1;
  return (step, start = 0, end = width) => {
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
}
