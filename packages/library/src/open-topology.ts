import { defineTopology, loadTopology, type Overrides, type Topology } from "@dackf/topology";
import { findTopology } from "./paths.ts";
import { designWarning, withDesignedWeights } from "./with-filter.ts";

/** A topology that is ready to run, from a file, the name of a bundled one, or an object with a file's keys. */
export async function openTopology(given: string | object, overrides: Overrides = {}): Promise<Topology> {
  const topology =
    typeof given === "string"
      ? await loadTopology(findTopology(given), overrides)
      : await defineTopology(given, overrides);
  const scenario = withDesignedWeights(topology.scenario, topology.weightsLocation);
  const undesigned = designWarning(scenario);
  return { ...topology, scenario, warnings: undesigned ? [...topology.warnings, undesigned] : topology.warnings };
}
