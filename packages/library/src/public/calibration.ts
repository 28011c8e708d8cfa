import { InputError } from "@dackf/estimation";
import { loadPlugins } from "@dackf/runtime/plugins";
import { expectKeys } from "./convert.ts";
import type { MatrixLike } from "./types.ts";

export interface CalibrateOptions {
  /** The stretch to fit, spelt as the truth's own `from` and `to`, which are the default. */
  readonly from?: string | number;
  readonly to?: string | number;
  /** Fit on the first so many steps only. */
  readonly steps?: number;
  /** Values that replace the topology's, as in `loadScenario`. They are written into the result. */
  readonly overrides?: Readonly<Record<string, unknown>>;
  /** The files of your own sensors and algorithms. */
  readonly plugins?: readonly string[];
  /** The folder in which the topology will be saved, since its paths are relative to that. Default: the working directory. */
  readonly folder?: string;
  /** Default: yaml. */
  readonly format?: "yaml" | "json";
}

/** As a topology file spells them. Only a nonlinear sensor has a `scale`, and only a linear one a `U`. */
export interface SensorValues {
  readonly offset: MatrixLike;
  readonly scale?: number;
  readonly R: MatrixLike;
  readonly U?: MatrixLike;
}

export interface CalibratedSensor {
  readonly id: string;
  readonly type: string;
  /** How many of its readings in the stretch have a truth. */
  readonly readings: number;
  /** Absent for a node with no sensor. */
  readonly before?: SensorValues;
  /** Both are absent if the sensor was left alone. */
  readonly after?: SensorValues;
  readonly outlierShare?: number;
  /** What was kept as it was, and why. */
  readonly remarks: readonly string[];
}

export interface Calibration {
  /** The text of the same topology, with the fitted values. */
  readonly topology: string;
  /** The first and the last step that were fitted. */
  readonly firstStep: number;
  readonly lastStep: number;
  /** How many steps the calibrated topology judges before and after those. */
  readonly heldOut: { readonly before: number; readonly after: number };
  readonly sensors: readonly CalibratedSensor[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Fits each sensor's offset, scale and noise to a recording's ground truth, as `dackf calibrate` does. */
export async function calibrate(topology: string | object, options: CalibrateOptions = {}): Promise<Calibration> {
  expectKeys("the options", options, ["from", "to", "steps", "overrides", "plugins", "folder", "format"]);
  const { from, to, steps, overrides = {}, plugins, folder = ".", format = "yaml" } = options;
  if (format !== "yaml" && format !== "json") throw new InputError('format must be "yaml" or "json"');
  await loadPlugins(plugins);
  const { calibrateTopology } = await import("../calibrate/calibrate-topology.ts");
  const { text, ...result } = await calibrateTopology({ topology, from, to, steps, overrides, folder, format });
  return { topology: text, ...result };
}
