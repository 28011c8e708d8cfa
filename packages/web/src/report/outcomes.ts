// What the figures of Monte Carlo trials share.
import type { Outcome } from "@dackf/analysis";
import { range } from "@dackf/estimation";
import { describeFault, type Scenario, scriptedChanges } from "@dackf/protocol";
import type { ChartEvent } from "../figures/marks.ts";

/** The outcomes of every algorithm at one value of a sweep. Without a sweep there is one such group, with no value. */
export interface OutcomeGroup<Each extends Outcome = Outcome> {
  readonly value?: number | string;
  readonly outcomes: readonly Each[];
}

export const algorithmOf = ({ scenario }: Outcome) => scenario.filter.algorithm;

/** For each algorithm, its outcome at each value of the sweep. Unless all the values are numbers, all are text. */
export function byAlgorithm<Each extends Outcome>(groups: readonly OutcomeGroup<Each>[]) {
  const isNumeric = groups.every(({ value }) => typeof value === "number");
  const found = new Map<string, { value: number | string; outcome: Each }[]>();
  for (const { value = "", outcomes } of groups)
    for (const outcome of outcomes) {
      const earlier = found.get(algorithmOf(outcome)) ?? [];
      found.set(algorithmOf(outcome), [...earlier, { value: isNumeric ? value : String(value), outcome }]);
    }
  return found;
}

/** The steps, evenly spread, at which to draw. */
export function sampled(steps: number, most: number, shift = 0): number[] {
  const stride = Math.ceil(steps / most);
  return range(steps).filter((at) => at % stride === Math.floor(shift * stride));
}

export function faultEvents(scenario: Scenario, most?: number): ChartEvent[] {
  const ids = scenario.nodes.map(({ id }) => id);
  return scriptedChanges(scenario)
    .slice(0, most)
    .map((fault) => ({ step: fault.at, description: describeFault(fault, ids) }));
}
