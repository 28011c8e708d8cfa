import { type ComplexMatrix, fromBlocks, zeros } from "../algebra/complex-matrix.ts";
import type { AlgorithmTraits } from "../algorithms.ts";
import { jointNoise } from "./joint-noise.ts";
import { type Dynamics, type Prior, perChange, type Sensor, type System, sensingTimelines, valueAt } from "./system.ts";

/**
 * All that a filter knows of the world. It asks at every step, passing its estimate in the real dual, so a
 * nonlinear model can answer with a linearisation. Returning the same object again lets the filter reuse its set-up.
 */
export interface FilterModel {
  readonly prior: Prior;
  dynamicsAt(step: number, estimate: Float64Array): Dynamics;
  /** Every sensor that the filter can hear, stacked into one. */
  sensorAt(step: number, estimate: Float64Array): Sensor;
}

/** The system as an algorithm with these traits sees it. */
export function believedModel(
  system: System,
  traits: Pick<AlgorithmTraits, "widelyLinear" | "crossTerms">,
): FilterModel {
  const ifWidelyLinear = (matrix: ComplexMatrix) => (traits.widelyLinear ? matrix : zeros(matrix.rows, matrix.cols));
  return {
    prior: { ...system.initial, pseudocovariance: ifWidelyLinear(system.initial.pseudocovariance) },
    dynamicsAt: perChange([system.dynamics], (step) => {
      const dynamics = valueAt(system.dynamics, step);
      return traits.widelyLinear
        ? dynamics
        : { ...dynamics, A: ifWidelyLinear(dynamics.A), P: ifWidelyLinear(dynamics.P) };
    }),
    sensorAt: perChange(sensingTimelines(system), (step) => {
      const stacked = (key: keyof Sensor) => fromBlocks(system.sensors.map((sensor) => [valueAt(sensor, step)[key]]));
      const { R, U } = jointNoise(system, step, traits);
      return { H: stacked("H"), B: ifWidelyLinear(stacked("B")), offset: stacked("offset"), R, U: ifWidelyLinear(U) };
    }),
  };
}
