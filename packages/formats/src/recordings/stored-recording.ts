import type { Recording } from "@dackf/estimation";

const NUMBERS_IN_A_BLOCK = 2 ** 16;

/** Readings in memory, at 16 bytes each, in blocks that exist only where something was read. */
export class StoredRecording implements Recording {
  steps = 0;
  private readonly blocks: (Float64Array | undefined)[] = [];
  private readonly stepsInBlock: number;

  /** `width` is the number of real numbers in one step's readings. */
  constructor(readonly width: number) {
    this.stepsInBlock = Math.ceil(NUMBERS_IN_A_BLOCK / width);
  }

  /** A view of one step's readings, to fill in. */
  row(step: number): Float64Array {
    const block = Math.floor((step - 1) / this.stepsInBlock);
    this.blocks[block] ??= new Float64Array(this.stepsInBlock * this.width).fill(Number.NaN);
    this.steps = Math.max(this.steps, step);
    const at = ((step - 1) % this.stepsInBlock) * this.width;
    return this.blocks[block].subarray(at, at + this.width);
  }

  valueAt(step: number, at: number): number {
    return (
      this.blocks[Math.floor((step - 1) / this.stepsInBlock)]?.[((step - 1) % this.stepsInBlock) * this.width + at] ??
      Number.NaN
    );
  }

  readingsAt(step: number): Float64Array {
    const at = ((step - 1) % this.stepsInBlock) * this.width;
    const block = this.blocks[Math.floor((step - 1) / this.stepsInBlock)];
    return block?.slice(at, at + this.width) ?? new Float64Array(this.width).fill(Number.NaN);
  }
}
