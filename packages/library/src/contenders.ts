import { ALIASES, type AlgorithmName, PAPER_ALGORITHMS } from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { unknownAlgorithm } from "@dackf/topology";
import { designWarning, withFilter } from "./with-filter.ts";

/** The algorithms in a comma-separated list, or nothing for "all". */
export function parseAlgorithms(list: string): AlgorithmName[] | undefined {
  if (list === "all") return undefined;
  const names = list.split(",").map((name) => name.trim());
  const algorithms = names.map((name) => {
    const unknown = unknownAlgorithm(name);
    if (unknown) throw new InputError(`--algorithm: ${unknown}`);
    return ALIASES.get(name)?.algorithm ?? name;
  });
  return [...new Set(algorithms)];
}

/** The scenario under each algorithm. Without a list that is every one that can run, and `onRemark` hears of the others. */
export function underAlgorithms(
  scenario: Scenario,
  algorithms: readonly AlgorithmName[] | undefined,
  onRemark: (remark: string) => void,
): Scenario[] {
  return (algorithms ?? PAPER_ALGORITHMS).flatMap((algorithm) => {
    try {
      const variant = withFilter(scenario, { algorithm });
      const undesigned = variant === scenario ? undefined : designWarning(variant);
      if (undesigned) onRemark(`Note that ${undesigned}.`);
      return [variant];
    } catch (error) {
      if (algorithms || !(error instanceof InputError)) throw error;
      onRemark(`${algorithm} is left out: ${error.message}.`);
      return [];
    }
  });
}
