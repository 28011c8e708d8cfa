import { cooperationOf } from "@dackf/algorithms";
import { designWeights, flawInDesign } from "@dackf/analysis";
import { InputError } from "@dackf/estimation";
import type { FilterSettings, Scenario } from "@dackf/protocol";
import { withCheckedFilter } from "@dackf/topology";

/** What to tell the user if `optimal` weights were asked for, and none were found. */
export function designWarning(scenario: Scenario): string | undefined {
  if (!needsDesign(scenario) || scenario.designedWeights) return undefined;
  return `for ${scenario.filter.algorithm}, no optimal weights were found that are stable and better than nearest-neighbour, so those are used`;
}

function needsDesign({ filter }: Scenario): boolean {
  return filter.weights === "optimal" && cooperationOf(filter.algorithm) === "neighbours";
}

/** Designs the scenario's weights if they are `optimal`. A refusal begins with `location`, if there is one. */
export function withDesignedWeights(scenario: Scenario, location?: string): Scenario {
  if (!needsDesign(scenario)) return scenario;
  const flaw = flawInDesign(scenario);
  if (flaw) throw new InputError(location ? `${location}: ${flaw}` : flaw);
  return { ...scenario, designedWeights: designWeights(scenario) };
}

/** The same network under another filter. Throws an InputError if that filter cannot run on it. */
export function withFilter(scenario: Scenario, changes: Partial<FilterSettings>): Scenario {
  if (Object.entries(changes).every(([key, value]) => scenario.filter[key as keyof FilterSettings] === value))
    return scenario;
  const { designedWeights: _, ...plain } = scenario;
  // Options belong to their algorithm.
  const isSame = (changes.algorithm ?? scenario.filter.algorithm) === scenario.filter.algorithm;
  const filter = { ...scenario.filter, ...(!isSame && { options: undefined }), ...changes };
  const refuse = (_key: string, flaw: string) => {
    throw new InputError(flaw);
  };
  return withDesignedWeights(withCheckedFilter({ ...plain, filter }, refuse));
}
