import { defenceNames } from "@dackf/algorithms";
import { count } from "@dackf/formats";
import type { ComponentLabel, FilterSettings } from "@dackf/protocol";
import { squaredUnit } from "../words.ts";

export function withUnit({ name, unit }: ComponentLabel): string {
  return unit ? `${name} (${unit})` : name;
}

/** The component's name, with the unit of its square. */
export function withSquaredUnit({ name, unit }: ComponentLabel): string {
  return withUnit({ name, unit: unit && squaredUnit(unit) });
}

export function mseLabel(component: ComponentLabel): string {
  return `MSE of ${withSquaredUnit(component)}`;
}

/** A state may have many components, and a report has figures for only the first few. */
export const MOST_COMPONENTS_DRAWN = 4;
/** An axis of more nodes than this gives their numbers in place of their ids. */
export const MOST_NAMED_NODES = 200;

/** The name of an algorithm that is not the paper's, and what was set for it. It may well use no weights, so their default goes unsaid. */
export function labelWithOptions({ algorithm, options, weights }: FilterSettings): string {
  const settings = [
    ...Object.entries(options ?? {}).map(([key, value]) => `${key} = ${JSON.stringify(value)}`),
    ...(weights === "nearest-neighbour" ? [] : [`filter.weights = ${weights}`]),
  ];
  return settings.length > 0 ? `${algorithm} (${settings.join(", ")})` : algorithm;
}

/** A filter's label, followed by any defences that it has against bad readings. */
export function withDefences(label: string, filter: FilterSettings): string {
  return [label, ...defenceNames(filter)].join(" + ");
}

/** Which steps of a recording its errors are of. */
export function describeJudged(judged: number, steps: number): string {
  if (judged === 0) return "No step of this run has a truth, so there is no error to judge.";
  const extent = judged === steps ? "every step" : `${count(judged)} of the ${count(steps)} steps`;
  return `The errors are against the recording's ground truth, which covers ${extent}.`;
}

/** What stands beside the trials: the exact theory, or under nonlinear sensors a bound. A sweep may have both. */
export function theoryHeading(outcomes: readonly { readonly basis?: string }[]): string {
  return [...new Set(outcomes.map(({ basis }) => (basis ? "bound" : "theory")))].join(" or ");
}

export const BOUND_NOTE =
  "Nonlinear sensors have no exact theory. In its place is the posterior Cramér–Rao bound: no filter has a smaller MSE, even with every live sensor's reading at once.";

export const LOST_NOTE =
  "A trial is lost if its filter overflows, or if its position's MSE is over 100 times the bound, and 100 times the bound along its own track. " +
  "Lost trials are left out of the other columns, and count against an algorithm in the ranking.";
