import { type ComplexMatrix, fromBlocks, zeros } from "../algebra/complex-matrix.ts";
import { jointNoise } from "./joint-noise.ts";
import {
  type Dynamics,
  type Prior,
  perChange,
  type Sensor,
  type System,
  sensingTimelines,
  type Timeline,
  valueAt,
} from "./system.ts";

/**
 * All that a filter knows of the world. It asks at every step, passing its estimate in the real dual, so a
 * nonlinear model can answer with a linearisation. Returning the same object again lets the filter reuse its set-up.
 */
export interface FilterModel {
  readonly prior: Prior;
  /** Given if the dynamics do not depend on the estimate, so that many steps can be taken as one. */
  readonly dynamics?: Timeline<Dynamics>;
  dynamicsAt(step: number, estimate: Float64Array): Dynamics;
  /** Every sensor that the filter can hear, stacked into one. */
  sensorAt(step: number, estimate: Float64Array): Sensor;
}

/** One for all the filters in a process, so that they also share what is worked out from it. */
const strictTimelines = new WeakMap<Timeline<Dynamics>, Timeline<Dynamics>>();

function strictlyLinear(timeline: Timeline<Dynamics>): Timeline<Dynamics> {
  let strict = strictTimelines.get(timeline);
  if (!strict) {
    const none = zeros(timeline[0].value.A.rows, timeline[0].value.A.cols);
    strict = timeline.map(({ from, value }) => ({ from, value: { ...value, A: none, P: none } }));
    strictTimelines.set(timeline, strict);
  }
  return strict;
}

export interface ModelAssumptions {
  /** False: it ignores A, B and every pseudocovariance. */
  readonly widelyLinear: boolean;
  /** False: it ignores correlation between nodes. */
  readonly crossTerms: boolean;
}

/** The system as a filter with these assumptions sees it. */
export function believedModel(system: System, traits: ModelAssumptions): FilterModel {
  const ifWidelyLinear = (matrix: ComplexMatrix) => (traits.widelyLinear ? matrix : zeros(matrix.rows, matrix.cols));
  const dynamics = traits.widelyLinear ? system.dynamics : strictlyLinear(system.dynamics);
  return {
    prior: { ...system.initial, pseudocovariance: ifWidelyLinear(system.initial.pseudocovariance) },
    dynamics,
    dynamicsAt: (step) => valueAt(dynamics, step),
    sensorAt: perChange(sensingTimelines(system), (step) => {
      const stacked = (key: keyof Sensor) => fromBlocks(system.sensors.map((sensor) => [valueAt(sensor, step)[key]]));
      const { R, U } = jointNoise(system, step, traits);
      return { H: stacked("H"), B: ifWidelyLinear(stacked("B")), offset: stacked("offset"), R, U: ifWidelyLinear(U) };
    }),
  };
}
