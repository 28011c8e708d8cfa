import type { Estimates } from "@dackf/analysis";
import { Innovations } from "@dackf/analysis";
import { stateSize } from "@dackf/estimation";
import { believedSystem, type Scenario, type StepRecord, squaredError, trueComponents } from "@dackf/protocol";

/** How many measures of error a run has: one for each component with a truth, and the innovation for all the rest. */
export function measureCount(scenario: Scenario): number {
  return Math.min(trueComponents(scenario) + 1, stateSize(scenario.system));
}

/** Returns a function that gives a filter's squared errors in each step, by measure and node. NaN is none. */
export function errorMeter(
  scenario: Scenario,
  measures = measureCount(scenario),
): (record: StepRecord, estimates: Estimates) => Float64Array[] {
  const known = trueComponents(scenario);
  const predictor = measures > known ? new Innovations(believedSystem(scenario)) : undefined;
  return ({ step, truth, readings }, estimates) => {
    const innovations = predictor?.next({ step, readings, estimates });
    return Array.from({ length: measures }, (_, component) => {
      const errors = new Float64Array(estimates.length);
      estimates.forEach((estimate, node) => {
        if (component === known && predictor && innovations) errors[node] = predictor.meanSquare(innovations, node);
        else errors[node] = truth && estimate ? squaredError(truth, estimate, component) : Number.NaN;
      });
      return errors;
    });
  };
}
