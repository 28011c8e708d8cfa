import type { CovarianceFactor } from "../algebra/cholesky.ts";
import { dualMap, dualVector } from "../algebra/dual.ts";
import { pooled } from "../algebra/pool.ts";
import { areInRange, OverflowError } from "../errors.ts";
import { RandomPurpose } from "../random/hash.ts";
import { Random } from "../random/random.ts";
import { type DualDynamics, dualDynamics } from "./dual-model.ts";
import { factorMoments } from "./joint-noise.ts";
import { type NoiseSource, noiseSources } from "./noise-sources.ts";
import { type NonlinearRow, nonlinearRows } from "./nonlinear-rows.ts";
import { ownSignalOf } from "./own-models.ts";
import { perChange, readingOffsets, type System, stackedAt, valueAt } from "./system.ts";

/** What happens at one step, in the real dual. */
export interface WorldStep {
  /** In a recording, it is of the first components only, and is absent at a step that is not judged. */
  readonly truth?: Float64Array;
  /** Every sensor's reading, laid out by `readingOffsets`. Both parts of a missing component are NaN. */
  readonly readings: Float64Array;
}

/** Gives steps 1, 2, 3 and so on, one for each call. */
export interface World {
  next(): WorldStep;
}

/** Numbers that were recorded beside the readings. No filter gets them, and a run keeps them for its pages. */
export interface Aside {
  /** How many a step has. */
  readonly width: number;
  /** A new array, with NaN for any that is missing. */
  at(step: number): Float64Array;
}

/** Readings that were measured rather than drawn. */
export interface Recording {
  readonly steps: number;
  /** A new array laid out as `WorldStep.readings`. Past the last step, every reading is missing. */
  readingsAt(step: number): Float64Array;
  /** The time of a step as the files have it. Absent if they have step numbers. */
  timeAt?(step: number): string;
  /** A new array laid out as `WorldStep.truth`, if the step has one. Absent if there is no ground truth. */
  truthAt?(step: number): Float64Array | undefined;
  readonly aside?: Aside;
}

/** How many of a recording's first `steps` steps have a truth. */
export function judgedSteps(recording: Recording, steps: number): number {
  let judged = 0;
  for (let step = 1; step <= Math.min(steps, recording.steps); step++) if (recording.truthAt?.(step)) judged++;
  return judged;
}

export function recordedWorld(recording: Recording): World {
  let step = 0;
  return { next: () => ({ readings: recording.readingsAt(++step), truth: recording.truthAt?.(step) }) };
}

/** The system's true behaviour at each step, in the real dual. */
export interface DualSystem {
  readonly mean: Float64Array;
  readonly spread: CovarianceFactor;
  dynamicsAt(step: number): DualDynamics;
  /** readings = observation · x + offset + noise, for all sensors at once but the `nonlinear` ones. */
  sensorsAt(step: number): {
    readonly observation: Float64Array;
    readonly offset: Float64Array;
    readonly nonlinear: readonly NonlinearRow[];
  };
  noiseAt(step: number): readonly NoiseSource[];
}

export function dualSystem(system: System): DualSystem {
  const { R, U } = system.trueStart ?? { R: system.initial.covariance, U: system.initial.pseudocovariance };
  return {
    mean: dualVector(system.initial.mean),
    spread: factorMoments(R, U),
    dynamicsAt: perChange([system.dynamics], (step) => dualDynamics(valueAt(system.dynamics, step))),
    sensorsAt: perChange(system.sensors, (step) => {
      return {
        observation: dualMap(stackedAt(system, step, "H"), stackedAt(system, step, "B")),
        offset: dualVector(stackedAt(system, step, "offset")),
        nonlinear: nonlinearRows(system, step),
      };
    }),
    noiseAt: noiseSources(system),
  };
}

/** Draws the truth and the jointly correlated, improper noise. Trial 0 is the one that a run with this seed plays. */
export function simulatedWorld(system: System, seed: number, trial = 0): World {
  const dual = dualSystem(system);
  const stateRandom = new Random(seed, RandomPurpose.state, trial);
  const sensorRandom = new Random(seed, RandomPurpose.sensors, trial);
  const scratch = new Float64Array(Math.max(dual.mean.length, readingOffsets(system)[system.sensors.length]));

  const draw = ({ factor, size, rank }: CovarianceFactor, random: Random) => {
    for (let row = 0; row < size; row++) scratch[row] = 0;
    for (let col = 0; col < rank; col++) {
      const normal = random.normal();
      for (let row = 0; row < size; row++) scratch[row] += factor[row * rank + col] * normal;
    }
    return scratch;
  };
  const perturb = (state: Float64Array, spread: CovarianceFactor) => {
    const noise = draw(spread, stateRandom);
    for (let row = 0; row < state.length; row++) state[row] += noise[row];
    return state;
  };

  const ownSignal = ownSignalOf(system);
  let step = 0;
  let truth = perturb(dual.mean.slice(), dual.spread);
  return {
    next() {
      const { transition, input, drive } = dual.dynamicsAt(++step);
      truth = perturb(affine(transition, truth, input), drive);
      const { observation, offset, nonlinear } = dual.sensorsAt(step);
      const isAnyLinear = 2 * nonlinear.length < offset.length;
      const readings = isAnyLinear ? affine(observation, truth, offset) : pooled(offset.length);
      if (ownSignal) truth = ownSignal(step, readings);
      if (!areInRange(truth)) throw new OverflowError(step, "the true state");
      for (const { row, response } of nonlinear) readings[row] = response.readingOf(truth);
      for (const source of dual.noiseAt(step)) {
        const noise = draw(source, sensorRandom);
        const { targets, size } = source;
        for (let first = 0; first < targets.length; first += size)
          for (let row = 0; row < size; row++) readings[targets[first + row]] += noise[row];
      }
      // A NaN from an overflow must not pass for a missing reading.
      if (!areInRange(readings)) throw new OverflowError(step, "the true state");
      for (const { row, response } of nonlinear) {
        const isRead = response.reaches(truth);
        readings[row] = isRead ? response.wrapped(readings[row]) : Number.NaN;
        readings[row + 1] = isRead ? 0 : Number.NaN;
      }
      return { truth, readings };
    },
  };
}

/** matrix · vector + shift */
export function affine(matrix: Float64Array, vector: ArrayLike<number>, shift: Float64Array): Float64Array {
  const result = pooled(shift.length);
  for (let row = 0; row < result.length; row++) {
    let entry = shift[row];
    for (let col = 0; col < vector.length; col++) entry += matrix[row * vector.length + col] * vector[col];
    result[row] = entry;
  }
  return result;
}
