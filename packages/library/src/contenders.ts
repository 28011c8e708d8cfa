import { ALGORITHMS, type Algorithm, InputError } from "@dackf/estimation";
import { suggestion } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import { ALGORITHM_NAMES } from "@dackf/topology";
import { designWarning, withFilter } from "./with-filter.ts";

/** The algorithms in a comma-separated list, or nothing for "all". */
export function parseAlgorithms(list: string): Algorithm[] | undefined {
  if (list === "all") return undefined;
  const names = list.split(",").map((name) => name.trim());
  const algorithms = names.map((name) => {
    const known = ALGORITHM_NAMES.find((candidate) => candidate === name);
    if (!known)
      throw new InputError(`--algorithm: there is no algorithm "${name}". ${suggestion(name, ALGORITHM_NAMES)}`);
    return known === "d-rkf" ? "d-ackf" : known;
  });
  return [...new Set(algorithms)];
}

/** The scenario under each algorithm. Without a list that is every one that can run, and `onRemark` hears of the others. */
export function underAlgorithms(
  scenario: Scenario,
  algorithms: readonly Algorithm[] | undefined,
  onRemark: (remark: string) => void,
): Scenario[] {
  return (algorithms ?? ALGORITHMS).flatMap((algorithm) => {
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
