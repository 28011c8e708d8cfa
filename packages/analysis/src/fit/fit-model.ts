import { InputError, type Recording, RunError, range, type System } from "@dackf/estimation";
import { type Measured, measure, sum } from "../statistics.ts";
import { changeStep } from "./checks/change.ts";
import { checkReadings, type Doubt } from "./checks/check-readings.ts";
import { describeUnusable, unusableNodes } from "./checks/unusable.ts";
import type { Constraints } from "./expectation-maximisation.ts";
import { learn, MOST_ITERATIONS } from "./learn.ts";
import { Samples } from "./samples.ts";
import { Mat } from "./small-matrix.ts";
import { filterPass, type StateSpace } from "./state-space.ts";
import { toSystem } from "./to-system.ts";

const FIT_LIMITS = {
  /** Complex readings in a step. */
  readings: 200,
  /** The order times the components of a sensor. */
  stateSize: 16,
  /** Multiplications in one pass, of which a fit may make two thousand. */
  work: 5e8,
};

/** The least noise, as a share of the reading's variance. */
const FLOOR = 1e-7;
/** Held-out steps are compared in so many runs, which are long enough to count as independent. */
const BLOCKS = 16;

export interface FitOptions {
  /** How many of its own last values the signal follows. */
  readonly order: number;
  /** The steps to learn from. The rest are held out. Default: two thirds. */
  readonly trainSteps?: number;
  /** Give the model with independent noise, and not the joint one. */
  readonly independent?: boolean;
  /** Gets any doubts about the readings, before the long work begins. */
  onChecked?(doubts: readonly Doubt[]): void;
  onModel?(done: number, total: number): void;
}

export interface ModelScore {
  readonly widelyLinear: boolean;
  readonly correlated: boolean;
  /** The mean log-likelihood of a reading, given those of earlier steps. Higher is better. */
  readonly training: number;
  readonly heldOut?: number;
  readonly iterations: number;
  readonly converged: boolean;
}

export interface Fit {
  readonly system: System;
  readonly trainSteps: number;
  readonly isReal: boolean;
  readonly isTiedToMean: boolean;
  readonly scores: readonly ModelScore[];
  /** In held-out log-likelihood for each reading, for the model that is given. */
  readonly gainFromWidelyLinear?: Measured;
  readonly gainFromCorrelation?: Measured;
  /** If every model does far worse on the held-out steps than it should, the step from which it does. */
  readonly changesAt?: number;
}

export function trainStepsOf({ steps }: Recording, { trainSteps }: Pick<FitOptions, "trainSteps">): number {
  return trainSteps ?? Math.round((2 * steps) / 3);
}

/** Learns a widely linear model from a recording in which every node has `size` components, and scores its simpler rivals. */
export function fitModel(recording: Recording, ids: readonly string[], size: number, options: FitOptions): Fit {
  const { order } = options;
  const trainSteps = trainStepsOf(recording, options);
  refuseIfUnfit(recording.steps, trainSteps, ids.length * size, order * size);
  const unusable = unusableNodes(
    recording,
    ids.map(() => size),
    trainSteps,
  );
  if (unusable.length > 0) throw new InputError(describeUnusable(unusable, ids, trainSteps));
  options.onChecked?.(checkReadings(recording, ids.length, size));
  const samples = new Samples(recording, trainSteps);
  const { parts, variances, all } = samples;
  const training = all.slice(0, trainSteps);
  const start = firstGuess(samples, parts * size, order);
  // A joint covariance needs several times more steps than it has rows.
  const canCorrelate = ids.length > 1 && trainSteps >= 3 * variances.length;
  const kinds = (canCorrelate ? [true, false] : [false]).flatMap((correlated) =>
    (parts === 2 ? [true, false] : [true]).map((widelyLinear) => ({ widelyLinear, correlated })),
  );

  const counts = all.map(({ y, gaps }) => (y.rows - gaps.missing.length) / parts);
  const perReading = (values: readonly number[], from: number, to: number) =>
    sum(values.slice(from, to)) / sum(counts.slice(from, to));
  const fits = kinds.map((kind, done) => {
    options.onModel?.(done, kinds.length);
    const constraints: Constraints = {
      ...kind,
      sensorLength: parts * size,
      floors: variances.map((variance) => FLOOR * variance),
      signalFloor: FLOOR * start.Q.at(0),
    };
    const { model, iterations } = learn(start, training, constraints);
    const { logLikelihoods, misfits } = filterPass(model, all);
    if (!logLikelihoods.every(Number.isFinite))
      throw new RunError(
        "the fit broke down, since the likelihood of the readings is not finite. Try a lower order, or leave out wild values",
      );
    const heldOut = perReading(logLikelihoods, trainSteps, all.length);
    const score = {
      ...kind,
      training: perReading(logLikelihoods, 0, trainSteps),
      ...(Number.isFinite(heldOut) && { heldOut }),
      iterations,
      converged: iterations < MOST_ITERATIONS,
    };
    const changesAt = changeStep({ misfits, counts: counts.map((count) => count * parts) }, trainSteps);
    return { model, score, logLikelihoods, changesAt };
  });

  const find = (widelyLinear: boolean, correlated: boolean) =>
    fits.find(({ score }) => score.widelyLinear === widelyLinear && score.correlated === correlated);
  const gain = (better?: (typeof fits)[number], plainer?: (typeof fits)[number]) => {
    const heldOutSteps = all.length - trainSteps;
    if (!better || !plainer || heldOutSteps < 2 * BLOCKS || better.score.heldOut === undefined) return undefined;
    const differences = better.logLikelihoods.map((value, at) => value - plainer.logLikelihoods[at]);
    const edge = (block: number) => trainSteps + Math.round((block * heldOutSteps) / BLOCKS);
    const readingsInBlock = sum(counts.slice(trainSteps)) / BLOCKS;
    return measure(
      range(BLOCKS).map((block) => sum(differences.slice(edge(block), edge(block + 1))) / readingsInBlock),
    );
  };
  const correlated = canCorrelate && !options.independent;
  const chosen = find(true, correlated) as (typeof fits)[number];
  return {
    ...toSystem(chosen.model, samples, ids.length, correlated),
    trainSteps,
    isReal: parts === 1,
    scores: fits.map(({ score }) => score),
    gainFromWidelyLinear: gain(chosen, find(false, correlated)),
    gainFromCorrelation: gain(find(true, true), find(true, false)),
    changesAt: fits.every(({ changesAt }) => changesAt) ? chosen.changesAt : undefined,
  };
}

function refuseIfUnfit(steps: number, trainSteps: number, readings: number, stateSize: number): void {
  if (trainSteps > steps)
    throw new InputError(`the recording has only ${steps} steps, so ${trainSteps} cannot be trained on`);
  if (readings > FIT_LIMITS.readings)
    throw new InputError(`a step has ${readings} readings, and the limit for a fit is ${FIT_LIMITS.readings}`);
  if (stateSize > FIT_LIMITS.stateSize)
    throw new InputError(
      `the state would have ${stateSize} components, which is the order times those of a reading, and the limit is ${FIT_LIMITS.stateSize}`,
    );
  const mostSteps = Math.floor(FIT_LIMITS.work / (8 * readings ** 2 + 80 * stateSize ** 3 + 2000));
  if (trainSteps > mostSteps)
    throw new InputError(
      `training on ${trainSteps} steps would take too long: the limit for these sensors is ${mostSteps}. Train on fewer steps`,
    );
  if (trainSteps < 10 * (stateSize + 1))
    throw new InputError(
      `${trainSteps} steps are too few to train on: a fit of this order needs ${10 * (stateSize + 1)}`,
    );
}

/** A slow signal, which each sensor sees in its own units and with its own sign. */
function firstGuess({ all, variances }: Samples, k: number, order: number): StateSpace {
  const m = variances.length;
  const agreement = (row: number) =>
    Math.sign(all.reduce((total, { y }) => total + y.data[row] * y.data[row % k], 0)) || 1;
  const signs = range(m).map(agreement);
  return {
    lags: Mat.of(k, k * order, (row, col) => (row === col ? 0.8 : 0)),
    input: new Mat(k, 1),
    Q: Mat.identity(k).scaled(0.36),
    H: Mat.of(m, k, (row, col) => (row % k === col ? signs[row] * Math.sqrt(0.8 * variances[row]) : 0)),
    offset: new Mat(m, 1),
    R: Mat.of(m, m, (row, col) => (row === col ? 0.2 * variances[row] : 0)),
    priorVariance: 10,
  };
}
