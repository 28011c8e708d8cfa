import { pluginWith } from "@dackf/algorithms";
import { pluginSensor, type System } from "@dackf/estimation";
import type { FilterSettings } from "./scenario.ts";

/** A whole scenario, or as much of one as a node is told. */
export interface PluginUser {
  readonly filter: Pick<FilterSettings, "algorithm" | "shape">;
  readonly system: System;
}

/** Something of a user's that a run has by name and hash, and never by path. */
export interface NeededPlugin {
  /** As in "the sensor doppler". */
  readonly subject: string;
  readonly hash: string;
  /** The loaded file that has it: the one with that hash if there is one. */
  readonly loaded?: { readonly path: string; readonly hash: string };
}

export function neededPlugins({ filter: { algorithm, shape }, system }: PluginUser): NeededPlugin[] {
  const hash = shape?.plugin;
  return [
    ...(hash ? [{ subject: `the algorithm ${algorithm}`, hash, loaded: pluginWith(algorithm, hash) }] : []),
    ...neededSensors(system),
  ];
}

function neededSensors(system: System): NeededPlugin[] {
  const hashes = new Map<string, string>();
  for (const [{ value }] of system.sensors)
    if (value.nonlinear?.plugin) hashes.set(value.nonlinear.type, value.nonlinear.plugin);
  return [...hashes].map(([type, hash]) => ({ subject: `the sensor ${type}`, hash, loaded: pluginSensor(type, hash) }));
}

const isAtHand = ({ hash, loaded }: NeededPlugin) => loaded?.hash === hash;

/** Whether this process has the very code that a run used. */
export function canRun(scenario: PluginUser): boolean {
  return neededPlugins(scenario).every(isAtHand);
}

/** The same of its sensors alone, which any filter on its readings needs. */
export function canMeasure({ system }: Pick<PluginUser, "system">): boolean {
  return neededSensors(system).every(isAtHand);
}
