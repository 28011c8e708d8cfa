// A step's readings are one array in the real dual, laid out by `readingOffsets`. Both parts of a missing one are NaN.
import { range } from "../algebra/complex-matrix.ts";

/** The places of one sensor's reading. */
export function readingRows(offsets: readonly number[], sensor: number): number[] {
  return range(offsets[sensor + 1] - offsets[sensor]).map((row) => offsets[sensor] + row);
}

/** Makes missing, in place, the reading of each sensor that is not kept. */
export function keepReadings(
  readings: Float64Array,
  offsets: readonly number[],
  isKept: (sensor: number) => unknown,
): Float64Array {
  for (let sensor = 0; sensor + 1 < offsets.length; sensor++)
    if (!isKept(sensor)) readings.fill(Number.NaN, offsets[sensor], offsets[sensor + 1]);
  return readings;
}

/** Whether any of the readings from `start` to `end` is not missing. */
export function hasAny(readings: Float64Array, start = 0, end = readings.length): boolean {
  for (let at = start; at < end; at += 2) if (!Number.isNaN(readings[at])) return true;
  return false;
}

/** Whether the complex readings that are not missing are just those that `present` marks. */
export function hasPattern(readings: Float64Array, present: Uint8Array): boolean {
  for (let i = 0; i < present.length; i++) if ((present[i] === 0) !== Number.isNaN(readings[2 * i])) return false;
  return true;
}
