import { designWeights, flawInDesign } from "@dackf/analysis";
import { ALGORITHM_TRAITS, InputError } from "@dackf/estimation";
import type { FilterSettings, Scenario } from "@dackf/protocol";
import { flawInFilter } from "./expand/filter-checks.ts";

/** What to tell the user if `optimal` weights were asked for, and none were found. */
export function designWarning(scenario: Scenario): string | undefined {
  if (!needsDesign(scenario) || scenario.designedWeights) return undefined;
  return `for ${scenario.filter.algorithm}, no optimal weights were found that are stable and better than nearest-neighbour, so those are used`;
}

function needsDesign({ filter }: Scenario): boolean {
  return filter.weights === "optimal" && ALGORITHM_TRAITS[filter.algorithm].reach === "neighbours";
}

/** Checks that the scenario's filter can run, and designs its weights if they are `optimal`. */
export function readyToRun(scenario: Scenario, refuse: (key: keyof FilterSettings, flaw: string) => never): Scenario {
  const filterFlaw = flawInFilter(scenario);
  if (filterFlaw) refuse("algorithm", filterFlaw);
  if (!needsDesign(scenario)) return scenario;
  const designFlaw = flawInDesign(scenario);
  return designFlaw ? refuse("weights", designFlaw) : { ...scenario, designedWeights: designWeights(scenario) };
}

/** The same network under another filter. Throws an InputError if that filter cannot run on it. */
export function withFilter(scenario: Scenario, changes: Partial<FilterSettings>): Scenario {
  if (Object.entries(changes).every(([key, value]) => scenario.filter[key as keyof FilterSettings] === value))
    return scenario;
  const { designedWeights: _, ...plain } = scenario;
  return readyToRun({ ...plain, filter: { ...scenario.filter, ...changes } }, (_key, flaw) => {
    throw new InputError(flaw);
  });
}
