import { sum } from "../statistics.ts";
import { Mat } from "./small-matrix.ts";
import {
  type Belief,
  companion,
  type FilterPass,
  filterPass,
  type GapPattern,
  type Sample,
  type StateSpace,
} from "./state-space.ts";

/** What a model may not do. */
export interface Constraints {
  readonly widelyLinear: boolean;
  readonly correlated: boolean;
  /** The real numbers in one node's reading. */
  readonly sensorLength: number;
  /** The least variance of each reading's noise, and of the signal's. Without it, a perfect sensor has no finite fit. */
  readonly floors: readonly number[];
  readonly signalFloor: number;
}

/** Expected sums for regressing a target on a regressor and a constant. */
class Regression {
  private count = 0;
  private readonly target: Mat;
  private readonly regressor: Mat;
  readonly targets: Mat;
  readonly cross: Mat;
  readonly regressors: Mat;

  constructor(targetLength: number, regressorLength: number) {
    this.target = new Mat(targetLength, 1);
    this.regressor = new Mat(regressorLength, 1);
    this.targets = new Mat(targetLength, targetLength);
    this.cross = new Mat(targetLength, regressorLength);
    this.regressors = new Mat(regressorLength, regressorLength);
  }

  /** Adds one step's means. The caller adds its covariances to the sums. */
  add(target: Mat, regressor: Mat): void {
    this.count++;
    this.target.accumulate(target);
    this.regressor.accumulate(regressor);
    this.targets.accumulateOuter(target, target);
    this.cross.accumulateOuter(target, regressor);
    this.regressors.accumulateOuter(regressor, regressor);
  }

  solve(widelyLinear: boolean): { slope: Mat; intercept: Mat; noise: Mat } {
    const [target, regressor] = [this.target, this.regressor].map((total) => total.scaled(1 / this.count));
    const centred = (sums: Mat, a: Mat, b: Mat) => {
      const covariance = sums.scaled(1 / this.count).accumulateOuter(a.scaled(-1), b);
      return widelyLinear ? covariance : properPart(covariance);
    };
    const cross = centred(this.cross, target, regressor);
    const slope = cross.times(centred(this.regressors, regressor, regressor).inverted().inverse);
    return {
      slope,
      intercept: target.minus(slope.times(regressor)),
      noise: centred(this.targets, target, target).minus(slope.times(cross.transposed())).symmetric(),
    };
  }
}

/** Drops the pseudocovariance from a real-dual matrix. The best strictly linear fit is the plain one to what is left. */
function properPart(matrix: Mat): Mat {
  return Mat.of(
    matrix.rows,
    matrix.cols,
    (row, col) => (matrix.at(row, col) + (row % 2 === col % 2 ? 1 : -1) * matrix.at(row ^ 1, col ^ 1)) / 2,
  );
}

/** The E step: Rauch, Tung and Striebel's smoother, and the sums that it implies. A missing reading counts as one more unknown. */
function expectedSums(model: StateSpace, samples: readonly Sample[], { predicted, filtered, weighings }: FilterPass) {
  const [k, n, m] = [model.lags.rows, model.lags.cols, model.H.rows];
  const Ft = companion(model).transposed();
  const [dynamics, sensors] = [new Regression(k, n), new Regression(m, k)];
  const byPattern = new Map<GapPattern, { spread: Mat; count: number }>();
  let later: Belief = filtered[samples.length];
  for (let step = samples.length; step >= 1; step--) {
    const z = later.mean.block(0, 0, k, 1);
    const spread = later.covariance.block(0, 0, k, k);
    const { y, gaps } = samples[step - 1];
    if (gaps.missing.length < m) {
      const expected = model.H.times(z).accumulate(model.offset);
      sensors.add(expected.plus(weighings.get(gaps)?.complete(y.minus(expected)) as Mat), z);
      const sums = byPattern.get(gaps) ?? { spread: new Mat(k, k), count: 0 };
      byPattern.set(gaps, { spread: sums.spread.accumulate(spread), count: sums.count + 1 });
    }

    const before = filtered[step - 1];
    const gain = before.covariance.times(Ft).times(predicted[step].covariance.inverted().inverse);
    const earlier = {
      mean: gain.times(later.mean.minus(predicted[step].mean)).accumulate(before.mean),
      covariance: gain.around(later.covariance.minus(predicted[step].covariance)).accumulate(before.covariance),
    };
    dynamics.add(z, earlier.mean);
    dynamics.targets.accumulate(spread);
    dynamics.cross.accumulate(later.covariance.block(0, 0, k, n).times(gain.transposed()));
    dynamics.regressors.accumulate(earlier.covariance);
    later = earlier;
  }

  for (const [gaps, weighing] of weighings) {
    const { spread, count } = byPattern.get(gaps) ?? {};
    if (!spread || !count) continue;
    const cross = weighing.gapMap.times(spread);
    const targets = weighing.gapMap.around(spread).plus(weighing.gapCovariance, count);
    sensors.regressors.accumulate(spread);
    gaps.missing.forEach((row, i) => {
      sensors.cross.accumulate(cross.block(i, 0, 1, k), row);
      for (const [j, col] of gaps.missing.entries()) sensors.targets.data[row * m + col] += targets.at(i, j);
    });
  }
  return { dynamics, sensors };
}

/** The M step. */
function maximise(
  model: StateSpace,
  sums: ReturnType<typeof expectedSums>,
  { widelyLinear, correlated, sensorLength, floors, signalFloor }: Constraints,
): StateSpace {
  const [dynamics, sensors] = [sums.dynamics.solve(widelyLinear), sums.sensors.solve(widelyLinear)];
  const isKept = (row: number, col: number) =>
    correlated || Math.floor(row / sensorLength) === Math.floor(col / sensorLength);
  return {
    lags: dynamics.slope,
    input: dynamics.intercept,
    Q: dynamics.noise.plus(Mat.identity(model.Q.rows), signalFloor),
    H: sensors.slope,
    offset: sensors.intercept,
    R: Mat.of(model.R.rows, model.R.rows, (row, col) =>
      isKept(row, col) ? sensors.noise.at(row, col) + (row === col ? floors[row] : 0) : 0,
    ),
    priorVariance: model.priorVariance,
  };
}

/** One iteration: how likely the samples are under `model`, and a model under which they are no less so. */
export function iterate(
  model: StateSpace,
  samples: readonly Sample[],
  constraints: Constraints,
): { logLikelihood: number; improved: StateSpace } {
  const pass = filterPass(model, samples);
  return {
    logLikelihood: sum(pass.logLikelihoods),
    improved: maximise(model, expectedSums(model, samples, pass), constraints),
  };
}
