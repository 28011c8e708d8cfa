import { InputError } from "@dackf/estimation";
import { openTopology } from "@dackf/library/open-topology";
import { neededPlugins } from "@dackf/protocol";
import { type Overrides, parseValue, pathOf, type Topology } from "@dackf/topology";
import type { OverrideFlags } from "./options.ts";
import { remark, warn } from "./output/text.ts";
import { pluginAlgorithms } from "./plugins.ts";

export function splitAssignment(flag: string, text: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new InputError(`${flag} ${text}: write KEY=VALUE, such as filter.rounds=2`);
  return [text.slice(0, at).trim(), text.slice(at + 1)];
}

export function overridesOf({ steps, seed, algorithm, weights, interval, set = [] }: OverrideFlags): Overrides {
  const named = { steps, seed, "filter.algorithm": algorithm, "filter.weights": weights, "clock.intervalMs": interval };
  const assigned = set
    .map((text) => splitAssignment("--set", text))
    .map(([key, value]) => [key, parseValue(`--set ${key}`, value, pathOf(key))]);
  return Object.fromEntries([...assigned, ...Object.entries(named).filter(([, value]) => value !== undefined)]);
}

/** Loads a topology for a command, and tells the user what was read and what looks odd. */
export async function loadAloud(file: string, flags: OverrideFlags): Promise<Topology> {
  const topology = await openTopology(file, overridesOf(flags));
  remarkOn(topology);
  const [named, { algorithm }] = [pluginAlgorithms(), topology.scenario.filter];
  if (named.length > 0 && neededPlugins(topology.scenario).length === 0)
    warn(`this topology uses ${algorithm}, and no plug-in. To use one, set filter.algorithm to ${named.join(" or ")}`);
  return topology;
}

export function remarkOn({ notes, warnings }: Pick<Topology, "notes" | "warnings">): void {
  notes.forEach(remark);
  warnings.forEach(warn);
}
