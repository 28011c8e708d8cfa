import { type Estimates, Innovations } from "@dackf/analysis";
import { hasNonlinearSensors, noiseDeviations, stateSize } from "@dackf/estimation";
import {
  believedSystem,
  canMeasure,
  type Scenario,
  type StepRecord,
  squaredError,
  trueComponents,
} from "@dackf/protocol";
import { meanOf } from "./mean-of.ts";

/** How many measures of error a run has: one for each component with a truth, and the innovation for all the rest. */
export function measureCount(scenario: Scenario): number {
  return Math.min(trueComponents(scenario) + 1, stateSize(scenario.system));
}

/** Metres, radians and decibels do not add up, so under nonlinear sensors each innovation is in deviations of its sensor's noise. */
export function innovationUnit({ system, components }: Scenario): string | undefined {
  return hasNonlinearSensors(system) ? "deviations" : components[0].unit;
}

/** Returns a function that gives the square of that unit, at a node and step. */
export function innovationScale(scenario: Scenario): (node: number, step: number) => number {
  const system = believedSystem(scenario);
  if (!hasNonlinearSensors(system)) return () => 1;
  return (node, step) => meanOf(noiseDeviations(system, node, step).map((size) => size ** 2)) || Number.NaN;
}

/** Returns a function that gives a filter's squared errors in each step, by measure and node. NaN is none. */
export function errorMeter(
  scenario: Scenario,
  measures = measureCount(scenario),
): (record: StepRecord, estimates: Estimates) => Float64Array[] {
  const known = trueComponents(scenario);
  const predictor = measures > known && canMeasure(scenario) ? new Innovations(believedSystem(scenario)) : undefined;
  const scaleOf = innovationScale(scenario);
  return ({ step, truth, readings }, estimates) => {
    const innovations = predictor?.next({ step, readings, estimates });
    return Array.from({ length: measures }, (_, component) => {
      const errors = new Float64Array(estimates.length);
      estimates.forEach((estimate, node) => {
        if (component < known) errors[node] = truth && estimate ? squaredError(truth, estimate, component) : Number.NaN;
        else
          errors[node] =
            predictor && innovations ? predictor.meanSquare(innovations, node) / scaleOf(node, step) : Number.NaN;
      });
      return errors;
    });
  };
}
