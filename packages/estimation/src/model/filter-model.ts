import { type ComplexMatrix, zeros } from "../algebra/complex-matrix.ts";
import { type DualSensor, dualSensor } from "./dual-model.ts";
import { jointNoise } from "./joint-noise.ts";
import { type Around, type Linearisation, Lineariser } from "./lineariser.ts";
import { nonlinearRows } from "./nonlinear-rows.ts";
import {
  type Dynamics,
  type Prior,
  perChange,
  type System,
  sensingTimelines,
  stackedAt,
  type Timeline,
  valueAt,
} from "./system.ts";

/**
 * All that a filter knows of the world. It asks at every step, passing what it believes, so a
 * nonlinear model can answer with a linearisation. Returning the same object again lets the filter reuse its set-up.
 */
export interface FilterModel {
  readonly prior: Prior;
  /** Given if the dynamics do not depend on the estimate, so that many steps can be taken as one. */
  readonly dynamics?: Timeline<Dynamics>;
  dynamicsAt(step: number, estimate: Float64Array): Dynamics;
  /** Every sensor that the filter can hear, stacked into one. A linearisation suits these `readings`, and lasts until the next. */
  sensorAt(step: number, around: Around, readings?: Float64Array): DualSensor;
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
  /** Default: extended. */
  readonly linearise?: Linearisation;
}

/** The system as a filter with these assumptions sees it. */
export function believedModel(system: System, traits: ModelAssumptions): FilterModel {
  const ifWidelyLinear = (matrix: ComplexMatrix) => (traits.widelyLinear ? matrix : zeros(matrix.rows, matrix.cols));
  const dynamics = traits.widelyLinear ? system.dynamics : strictlyLinear(system.dynamics);
  const sensorsAt = perChange(sensingTimelines(system), (step) => {
    const { R, U } = jointNoise(system, step, traits);
    const B = ifWidelyLinear(stackedAt(system, step, "B"));
    const stack = dualSensor({
      H: stackedAt(system, step, "H"),
      B,
      offset: stackedAt(system, step, "offset"),
      R,
      U: ifWidelyLinear(U),
    });
    const rows = nonlinearRows(system, step);
    return rows.length > 0 ? new Lineariser(stack, rows, traits.widelyLinear, traits.linearise) : stack;
  });
  return {
    prior: { ...system.initial, pseudocovariance: ifWidelyLinear(system.initial.pseudocovariance) },
    dynamics,
    dynamicsAt: (step) => valueAt(dynamics, step),
    sensorAt(step, around, readings) {
      const sensors = sensorsAt(step);
      return sensors instanceof Lineariser ? sensors.at(around, readings) : sensors;
    },
  };
}
