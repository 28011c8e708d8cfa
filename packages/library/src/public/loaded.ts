import { InputError } from "@dackf/estimation";
import type { Topology } from "@dackf/topology";

/** What stands behind each scenario that the library has handed out. */
export const loaded = new WeakMap<object, Topology>();

export function topologyOf(scenario: object): Topology {
  const topology = loaded.get(scenario);
  if (!topology)
    throw new InputError(
      "give a scenario as `await loadScenario(…)` returned it. To change one, load it again with overrides",
    );
  return topology;
}
