import { StoredRun, verifyRun } from "@dackf/runtime";
import { expectKeys } from "./convert.ts";

export interface ReplayOptions {
  /**
   * How far a number may be off, as a share of the largest in that step's estimates. 1e-9 suits another program's rounding.
   * Default: bit for bit, for a folder of this release.
   */
  readonly tolerance?: number;
}

export interface ReplayResult {
  readonly same: boolean;
  /** How many steps and estimates were checked. */
  readonly steps: number;
  readonly estimates: number;
  readonly tolerance: number;
  /** The first estimate that differs, as re₁, im₁, re₂, … on each side that has one. */
  readonly difference?: {
    readonly step: number;
    readonly node: string;
    readonly recorded?: readonly number[];
    readonly replayed?: readonly number[];
  };
}

/** Recomputes a run folder from its record, as `dackf replay` does. */
export function replay(folder: string, options: ReplayOptions = {}): ReplayResult {
  expectKeys("the options", options, ["tolerance"]);
  return verifyRun(new StoredRun(folder), options.tolerance);
}
