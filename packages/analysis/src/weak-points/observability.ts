import { believedModel, dualMap, range, subsystems } from "@dackf/estimation";
import { believedSystem, type Scenario } from "@dackf/protocol";
import { linearAssumptions } from "../linear/guard.ts";

const INDEPENDENT = 1e-9;

/**
 * Returns a test of whether some sensors' readings determine the state, as the filter sees the model at the last step.
 * Nonlinear sensors are taken as they truly are, by their tangents at the state `around`.
 */
export function observabilityTest(scenario: Scenario, around?: Float64Array): (sensors: readonly number[]) => boolean {
  const { steps } = scenario;
  const system = around ? scenario.system : believedSystem(scenario);
  const assumptions = around ? { widelyLinear: true, crossTerms: true } : linearAssumptions(scenario);
  const subsystem = subsystems(system);
  const unused = new Float64Array(0);
  const models = system.sensors.map((_, sensor) => believedModel(subsystem([sensor]), assumptions));
  const { F, A } = models[0].dynamicsAt(steps, unused);
  const n = 2 * F.rows;
  const transition = dualMap(F, A);
  const rowsOf = models.map((model) => {
    const { H, offset } = model.sensorAt(steps, { estimate: around ?? unused, covariance: () => unused });
    return range(offset.length).map((row) => Array.from(H.subarray(row * n, (row + 1) * n)));
  });

  // The span of H, H F, H F², … grown by Gram and Schmidt's method.
  return (sensors) => {
    const basis: number[][] = [];
    const queue = sensors.flatMap((sensor) => rowsOf[sensor]);
    for (const row of queue) {
      const rest = basis.reduce((left, unit) => {
        const overlap = unit.reduce((total, value, i) => total + value * left[i], 0);
        return left.map((value, i) => value - overlap * unit[i]);
      }, row);
      const length = Math.hypot(...rest);
      if (!(length > INDEPENDENT * Math.hypot(...row))) continue;
      const unit = rest.map((value) => value / length);
      if (basis.push(unit) === n) return true;
      queue.push(range(n).map((col) => unit.reduce((total, value, i) => total + value * transition[i * n + col], 0)));
    }
    return false;
  };
}
