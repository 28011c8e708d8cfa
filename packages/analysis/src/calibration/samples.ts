import type { Sensor } from "@dackf/estimation";

/** One sensor's whole reading at a step that has a truth, both in the real dual. */
export interface Sample {
  readonly step: number;
  /** As it is at that step. */
  readonly sensor: Sensor;
  readonly truth: Float64Array;
  readonly reading: Float64Array;
}

/** Why a sensor cannot be fitted. */
export type Obstacle = "no-sensor" | "few-readings" | "beyond-truth";

/** Why a sensor that has a scale keeps the file's. */
export type ScaleDoubt = "still" | "uncertain" | "agrees" | "contrary" | "wraps";

export interface SensorFit {
  /** Its R and U are of all its noise, with any that it shares. */
  readonly sensor: Sensor;
  readonly outliers: number;
  readonly isScaleFitted?: boolean;
  readonly scaleDoubt?: ScaleDoubt;
}

/** To so many digits that `tolerance` still shows, and no fewer than four. */
export function tidied(value: number, tolerance = Number.POSITIVE_INFINITY): number {
  const digits = Math.ceil(Math.log10(Math.abs(value) / tolerance));
  return Number(value.toPrecision(Math.min(17, Math.max(4, digits || 0))));
}
