// Every nonlinear sensor that this process knows.

import { InputError } from "../errors.ts";
import { bearingSensor } from "./bearing.ts";
import type { BuiltInSensor } from "./built-in.ts";
import type { NonlinearSensor } from "./interface.ts";
import { rangeSensor } from "./range.ts";
import { signalStrengthSensor } from "./signal-strength.ts";

export const BUILT_IN_SENSORS = [rangeSensor, bearingSensor, signalStrengthSensor];

/** A sensor from a module of a user's. */
export interface PluginSensor {
  readonly sensor: NonlinearSensor;
  readonly path: string;
  /** Of the file's contents. */
  readonly hash: string;
}

/** The latest first. An earlier version stays for the scenarios that were loaded with it. */
let loaded: readonly PluginSensor[] = [];

export function registerSensor(added: PluginSensor): void {
  const isSame = ({ sensor, path, hash }: PluginSensor) =>
    sensor.sensor === added.sensor.sensor && path === added.path && hash === added.hash;
  loaded = [added, ...loaded.filter((each) => !isSame(each))];
}

export function builtInSensor(type: string): BuiltInSensor | undefined {
  return BUILT_IN_SENSORS.find(({ sensor }) => sensor === type);
}

/** A plug-in's sensor has one, and a bearing has not. */
export function hasScale(type: string): boolean {
  const builtIn = builtInSensor(type);
  return !builtIn || builtIn.defaultScale !== undefined;
}

/** The one from the file with that hash if it is loaded, or else the latest. */
export function pluginSensor(type: string, hash?: string): PluginSensor | undefined {
  const named = loaded.filter(({ sensor }) => sensor.sensor === type);
  return named.find((each) => each.hash === hash) ?? named[0];
}

export function sensorNamed(type: string, hash?: string): NonlinearSensor {
  const found = builtInSensor(type) ?? pluginSensor(type, hash)?.sensor;
  if (found) return found;
  throw new InputError(`the sensor ${JSON.stringify(type)} needs its plug-in. Name that file with --plugin`);
}

/** All that a topology may give as a sensor's `type`. */
export function sensorTypes(): string[] {
  const nonlinear = [...BUILT_IN_SENSORS, ...loaded.toReversed().map(({ sensor }) => sensor)];
  return ["linear", "none", ...new Set(nonlinear.map(({ sensor }) => sensor))];
}
