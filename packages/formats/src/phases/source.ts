import type { StepTimes } from "../times/step-times.ts";

/** One phase's voltage, as it was sampled. */
export interface Trace {
  /** In seconds from its clock's zero, and rising. */
  readonly times: Float64Array;
  /** NaN where one is missing. */
  readonly values: Float64Array;
  /** How long after those times it was really read. */
  readonly skew: number;
}

/** What the files hold for some nodes that share a clock, and so are aligned together. */
export interface Source {
  readonly path: string;
  readonly nodes: readonly { readonly id: string; readonly traces: readonly Trace[] }[];
  /** How the file counts time, and what it reads at the first sample. */
  readonly times: StepTimes["times"];
  readonly zero: number;
  /** The file has no times, so its rows were taken as evenly spaced. */
  readonly isByRow?: boolean;
  /** In seconds from there. Only a COMTRADE record has these. */
  readonly trigger?: number;
  /** How far its clock is ahead of UTC, in milliseconds. */
  readonly zone?: number;
  readonly lineFrequency?: number;
  readonly guessedEncoding?: string;
}

/** The seconds in a file's unit of time. Plain numbers are taken as seconds. */
export function unitSeconds({ unitMs = 1000 }: Source["times"]): number {
  return unitMs / 1000;
}
