import { ALIASES, type AlgorithmName, algorithmNamed, PAPER_ALGORITHMS } from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { type Overrides, type Topology, unknownAlgorithm } from "@dackf/topology";
import { openTopology } from "./open-topology.ts";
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

export interface Contenders {
  /** Default: those of the paper's that can run. */
  readonly algorithms?: readonly AlgorithmName[];
  /** Added to those. */
  readonly plugins?: readonly AlgorithmName[];
}

/** A topology under each contender. An override of `filter.options` goes to those that have that option. */
export async function openContenders(
  file: string,
  overrides: Overrides,
  { algorithms, plugins = [] }: Contenders,
  onRemark: (remark: string) => void,
): Promise<{ topology: Topology; scenarios: Scenario[] }> {
  const names = [...(algorithms ?? PAPER_ALGORITHMS), ...plugins];
  const optionsOf = (name: AlgorithmName) => Object.keys(algorithmNamed(name).options ?? {});
  const takes = (name: AlgorithmName, key: string) => {
    const [isOption, option] = /^filter\.options(?:\.([^.[]+))?/.exec(key) ?? [];
    return !isOption || (option === undefined ? optionsOf(name).length > 0 : optionsOf(name).includes(option));
  };
  const stray = Object.keys(overrides).find((key) => !names.some((name) => takes(name, key)));
  if (stray) throw new InputError(`${stray}: none of ${names.join(", ")} has such an option`);
  const open = (name: AlgorithmName) => {
    const own = Object.entries(overrides).filter(([key]) => takes(name, key));
    return openTopology(file, { ...Object.fromEntries(own), "filter.algorithm": name });
  };

  const topology = await open(names[0]);
  const scenarios = algorithms ? [] : underAlgorithms(topology.scenario, undefined, onRemark);
  for (const name of [...(algorithms ?? []), ...plugins]) {
    const hasOwnOptions = name !== names[0] && optionsOf(name).length > 0;
    scenarios.push(
      ...(hasOwnOptions ? [(await open(name)).scenario] : underAlgorithms(topology.scenario, [name], onRemark)),
    );
  }
  return { topology, scenarios };
}
