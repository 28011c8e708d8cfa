import { loadPlugins, StoredRun } from "@dackf/runtime";
import { exportFolder } from "../export-run.ts";
import { checkRun } from "../replay-folder.ts";
import { smoothFolder } from "../smooth-run.ts";
import { expectKeys } from "./convert.ts";

export interface ReplayOptions {
  /**
   * How far a number may be off, as a share of the largest in that step's estimates. 1e-9 suits another program's rounding.
   * Default: bit for bit, for a folder of this release.
   */
  readonly tolerance?: number;
  /** The files of your own algorithms. A run of one needs its file. */
  readonly plugins?: readonly string[];
}

export interface ReplayResult {
  readonly same: boolean;
  /** How many steps and estimates were checked. */
  readonly steps: number;
  readonly estimates: number;
  readonly tolerance: number;
  /** Says so, if the plug-in is not the one that the run began with. */
  readonly warning?: string;
  /** The first estimate that differs, as re₁, im₁, re₂, … on each side that has one. */
  readonly difference?: {
    readonly step: number;
    readonly node: string;
    readonly recorded?: readonly number[];
    readonly replayed?: readonly number[];
  };
}

/** Recomputes a run folder from its record, as `dackf replay` does. */
export async function replay(folder: string, options: ReplayOptions = {}): Promise<ReplayResult> {
  expectKeys("the options", options, ["tolerance", "plugins"]);
  await loadPlugins(options.plugins);
  return checkRun(new StoredRun(folder), options);
}

export interface ExportOptions {
  /** The CSV file to write. Default: export.csv in the run's folder. */
  readonly out?: string;
  /** Adds the variances of the real and the imaginary part. */
  readonly parts?: boolean;
  /** The files of your own algorithms. Without its file, a run of one gets no variances. */
  readonly plugins?: readonly string[];
}

export interface ExportResult {
  readonly file: string;
  readonly steps: number;
  /** How many rows there are, and how many have a variance from the theory, or only from the filter. */
  readonly rows: number;
  readonly exact: number;
  readonly claimed: number;
  readonly remarks: readonly string[];
}

/** Writes every estimate of a run folder with its time and its variance, as `dackf export` does. */
export async function exportRun(folder: string, options: ExportOptions = {}): Promise<ExportResult> {
  expectKeys("the options", options, ["out", "parts", "plugins"]);
  await loadPlugins(options.plugins);
  return exportFolder(folder, options);
}

/** Writes the best estimate of each step of a run folder, from all its readings, as `dackf smooth` does. */
export async function smoothRun(
  folder: string,
  options: {
    /** The CSV file to write. Default: smoothed.csv in the run's folder. */
    readonly out?: string;
    /** The files of the run's own sensors, if it had any. */
    readonly plugins?: readonly string[];
  } = {},
): Promise<Pick<ExportResult, "file" | "steps" | "remarks">> {
  expectKeys("the options", options, ["out", "plugins"]);
  await loadPlugins(options.plugins);
  return smoothFolder(folder, options);
}
