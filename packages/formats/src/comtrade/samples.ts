import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { count } from "../text/words.ts";
import type { Config } from "./config.ts";

export const BLANK_STAMP = 0xffff_ffff;

/** A data file's rows, as they are stored. */
export interface Samples {
  readonly numbers: Float64Array;
  /** NaN where one is blank. */
  readonly stamps: Float64Array;
  /** NaN where it is marked as missing. Both count from 0. */
  stored(sample: number, channel: number): number;
  /** What was left after the last whole row, in words. */
  readonly leftOver?: string;
}

/** `rows` comes from the file's size, and never from a count that it declares. */
export function checkSize(path: string, rows: number, { channels }: Config): void {
  const { recordedTimes, comtradeValues } = FILE_LIMITS;
  if (rows > recordedTimes || rows * channels.length > comtradeValues) {
    throw new InputError(
      `${path}: ${count(rows)} samples of ${count(channels.length)} analog channels are over the limit of ${count(recordedTimes)} samples, or of ${count(comtradeValues)} values`,
    );
  }
}
