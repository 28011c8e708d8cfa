import type { Complex } from "@dackf/estimation";

const NUMBERS_IN_A_BLOCK = 2 ** 16;

/** Readings in memory, at 16 bytes each, in blocks that exist only where something was read. */
export class StoredRecording {
  private readonly blocks: (Float64Array | undefined)[] = [];
  private readonly stepsInBlock: number;

  /** `width` is the number of real numbers in one step's readings. */
  constructor(
    readonly width: number,
    readonly steps: number,
  ) {
    this.stepsInBlock = Math.ceil(NUMBERS_IN_A_BLOCK / width);
  }

  /** `at` is the place of the reading's real part among a step's readings. */
  set(step: number, at: number, { re, im }: Complex): void {
    this.setPart(step, at, re);
    this.setPart(step, at + 1, im);
  }

  setPart(step: number, at: number, value: number): void {
    const block = Math.floor((step - 1) / this.stepsInBlock);
    this.blocks[block] ??= new Float64Array(this.stepsInBlock * this.width).fill(Number.NaN);
    this.blocks[block][((step - 1) % this.stepsInBlock) * this.width + at] = value;
  }

  valueAt(step: number, at: number): number {
    return (
      this.blocks[Math.floor((step - 1) / this.stepsInBlock)]?.[((step - 1) % this.stepsInBlock) * this.width + at] ??
      Number.NaN
    );
  }

  readingsAt(step: number): Float64Array {
    const start = ((step - 1) % this.stepsInBlock) * this.width;
    const block = this.blocks[Math.floor((step - 1) / this.stepsInBlock)];
    const readings = new Float64Array(this.width);
    for (let at = 0; at < readings.length; at++) readings[at] = block?.[start + at] ?? Number.NaN;
    return readings;
  }
}
