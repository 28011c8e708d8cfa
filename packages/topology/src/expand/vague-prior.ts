// `initial: vague` as a plain mean and covariance, which is all that a node can be sent.
import {
  type ComplexMatrix,
  complexMatrix,
  DualFilter,
  type DualSensor,
  dualMap,
  dualSensor,
  entryOf,
  fieldOf,
  hasNonlinearSensors,
  type Prior,
  range,
  type System,
  stateSize,
  VAGUE_FIELDS,
  valueAt,
  vectorFromDual,
  ZERO,
  zeros,
} from "@dackf/estimation";
import type { FirstReading } from "../recorded/reading-survey.ts";

/**
 * The prior's variance over that of a reading. Its pull on an estimate is the inverse of this. A joining node is
 * sent M as a covariance, whose 16 digits must hold both the vague directions and the known ones.
 */
const VAGUENESS = 1e10;
/** A sensor that barely sees a component widens the prior only so far past what the best one needs. */
const MOST_WIDENING = 100;
const LARGEST_VARIANCE = 1e200;
/**
 * The deviations of a target's `place` and of its `move` in a step, in fields. It may also move as fast as so many steps of the
 * driving noise would make it. A wider guess would let two noisy fixes pass for a vast speed. `other` is as VAGUENESS, for what never moves it.
 */
const UNKNOWN_TARGET = {
  believed: { place: VAGUE_FIELDS, move: 0.1, drivenSteps: 100, other: VAGUENESS },
  simulated: { place: 0.3, move: 0.002, drivenSteps: 0, other: 1 },
};

/** The variances with which readings give one component. */
class Resolution {
  best = Number.POSITIVE_INFINITY;
  worst = 0;

  add(variance: number): void {
    if (!(variance > 0 && variance < LARGEST_VARIANCE)) return;
    this.best = Math.min(this.best, variance);
    this.worst = Math.max(this.worst, variance);
  }
}

const square = (matrix: ComplexMatrix, row: number, col: number) => {
  const { re, im } = entryOf(matrix, row, col);
  return re * re + im * im;
};

/** For each component, from the sensors that see it. A step's driving noise counts among a reading's. */
function directResolutions(system: System): Resolution[] {
  const components = range(stateSize(system));
  const resolutions = components.map(() => new Resolution());
  for (const { from, value } of [...new Set(system.sensors)].flat()) {
    const { Q } = valueAt(system.dynamics, from);
    const common = system.common && valueAt(system.common, from);
    for (const row of range(value.H.rows)) {
      const gains = components.map((at) => square(value.H, row, at) + square(value.B, row, at));
      const own = entryOf(value.R, row, row).re + (common ? entryOf(common.R, row, row).re : 0);
      const noise = gains.reduce((total, gain, at) => total + gain * entryOf(Q, at, at).re, own);
      for (const at of components) resolutions[at].add(noise / gains[at]);
    }
  }
  return resolutions;
}

/** For one step of F, then two, and so on: the variance that a unit of a component gives to each. */
function* gainsOf(system: System, component: number): Generator<number[]> {
  const size = stateSize(system);
  const n = 2 * size;
  const { F, A } = valueAt(system.dynamics, 1);
  const transition = dualMap(F, A);
  let moved = [0, 1].map((part) => range(n).map((i): number => (i === 2 * component + part ? 1 : 0)));
  for (let lag = 1; lag <= size; lag++) {
    moved = moved.map((x) => x.map((_, i) => x.reduce((total, value, j) => total + transition[i * n + j] * value, 0)));
    yield range(size).map((seen) => moved.reduce((total, x) => total + x[2 * seen] ** 2 + x[2 * seen + 1] ** 2, 0) / 2);
  }
}

/** Each component's own scale, as a variance: how well a reading tells where it started, once F has brought it into view. */
function scalesOf(system: System): number[] {
  const { Q } = valueAt(system.dynamics, 1);
  const direct = directResolutions(system);
  return range(stateSize(system)).map((component) => {
    const resolution = new Resolution();
    for (const gains of gainsOf(system, component)) {
      direct.forEach(({ best, worst }, seen) => {
        resolution.add(best / gains[seen]);
        resolution.add(worst / gains[seen]);
      });
    }
    const { best, worst } = resolution.worst > 0 ? resolution : direct[component];
    return Math.min(worst, MOST_WIDENING * best) || entryOf(Q, component, component).re || 1;
  });
}

const diagonal = (variances: readonly number[]) =>
  complexMatrix(variances.length, variances.length, (row, col) => (row === col ? { re: variances[row], im: 0 } : ZERO));

/** Under nonlinear sensors, lengths go by the field: the distance of the sensors from their centre, as a root mean square. */
function withUnknownTarget(system: System): System {
  const { centre, radius } = fieldOf(system);
  const [re, im] = centre;
  const field = radius || 1;
  const { Q } = valueAt(system.dynamics, 1);
  const variancesOf = ({ place, move, drivenSteps, other }: typeof UNKNOWN_TARGET.believed) =>
    diagonal(
      scalesOf(system).map((scale, component) => {
        if (component === 0) return 2 * (place * field) ** 2;
        const gain = [...gainsOf(system, component)].find(([onPlace]) => onPlace > 0)?.[0];
        return gain
          ? Math.max((2 * (move * field) ** 2) / gain, drivenSteps * entryOf(Q, component, component).re)
          : other * scale;
      }),
    );
  const size = stateSize(system);
  const mean = complexMatrix(size, 1, (row) => (row === 0 ? { re, im } : entryOf(system.initial.mean, row, 0)));
  return {
    ...system,
    initial: { mean, covariance: variancesOf(UNKNOWN_TARGET.believed), pseudocovariance: zeros(size, size) },
    trueStart: { R: variancesOf(UNKNOWN_TARGET.simulated), U: zeros(size, size) },
    isVague: true,
  };
}

/** The state that fits the first readings. Starting there, a prior of finite width pulls no estimate towards zero. */
function fittedMean(system: System, prior: Prior, first: readonly FirstReading[]): ComplexMatrix {
  let sensor: DualSensor;
  const filter = new DualFilter({ prior, dynamicsAt: () => valueAt(system.dynamics, 1), sensorAt: () => sensor });
  for (const { step, node, values } of first) {
    sensor = dualSensor(valueAt(system.sensors[node], step));
    filter.update(step, values);
  }
  return vectorFromDual(filter.estimate);
}

/** The system with filters that know nothing of the start. A simulated truth starts within a reading's reach of the mean. */
export function withVaguePrior(system: System, isReal: boolean, first: readonly FirstReading[]): System {
  if (hasNonlinearSensors(system)) return withUnknownTarget(system);
  const scales = scalesOf(system);
  const size = scales.length;
  const priorOf = (factor: number): Prior => {
    const covariance = diagonal(scales.map((scale) => factor * scale));
    return { mean: system.initial.mean, covariance, pseudocovariance: isReal ? covariance : zeros(size, size) };
  };
  const vague = priorOf(VAGUENESS);
  // Nobody knows where a recording starts, so its theory must allow for all that the prior does.
  const { covariance: R, pseudocovariance: U } = first.length > 0 ? vague : priorOf(1);
  return { ...system, initial: { ...vague, mean: fittedMean(system, vague, first) }, trueStart: { R, U } };
}
