import { designWeights, flawInDesign } from "@dackf/analysis";
import { ALGORITHM_TRAITS, InputError } from "@dackf/estimation";
import type { FilterSettings, Scenario } from "@dackf/protocol";
import { flawInFilter } from "@dackf/topology";

/** What to tell the user if `optimal` weights were asked for, and none were found. */
export function designWarning(scenario: Scenario): string | undefined {
  if (!needsDesign(scenario) || scenario.designedWeights) return undefined;
  return `for ${scenario.filter.algorithm}, no optimal weights were found that are stable and better than nearest-neighbour, so those are used`;
}

function needsDesign({ filter }: Scenario): boolean {
  return filter.weights === "optimal" && ALGORITHM_TRAITS[filter.algorithm].reach === "neighbours";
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
  const changed = { ...plain, filter: { ...scenario.filter, ...changes } };
  const flaw = flawInFilter(changed);
  if (flaw) throw new InputError(flaw);
  return withDesignedWeights(changed);
}
