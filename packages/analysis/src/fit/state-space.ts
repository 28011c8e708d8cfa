import { Mat } from "./small-matrix.ts";

/**
 * A model in real numbers: the real dual, or for real readings just their real parts.
 * The signal z follows its own last few values, and the state s is those values, the latest first.
 */
export interface StateSpace {
  /** z = lags · (the last s) + input + w */
  readonly lags: Mat;
  readonly input: Mat;
  readonly Q: Mat;
  /** y = H z + offset + v, for all sensors at once. */
  readonly H: Mat;
  readonly offset: Mat;
  readonly R: Mat;
  /** The variance of each part of s at step 0, about zero. */
  readonly priorVariance: number;
}

/** The matrix that takes s to the next s. */
export function companion({ lags }: Pick<StateSpace, "lags">): Mat {
  return Mat.of(lags.cols, lags.cols, (row, col) =>
    row < lags.rows ? lags.at(row, col) : Number(row === col + lags.rows),
  );
}

/** The steps that lack the same readings. */
export interface GapPattern {
  readonly missing: readonly number[];
}

export interface Sample {
  /** With zeros where readings are missing. */
  readonly y: Mat;
  readonly gaps: GapPattern;
}

/** What a pattern's readings say, worked out from R⁻¹ so that only a matrix the size of the gaps is inverted. */
class Weighing {
  /** The covariance of the missing readings' noise, given the others'. */
  readonly gapCovariance: Mat;
  /** Hᵀ R⁻¹ H and log det R, over the readings that are present. */
  readonly information: Mat;
  readonly logDeterminant: number;
  /** How the missing readings depend on z once the others are known. */
  readonly gapMap: Mat;

  constructor(
    private readonly precision: ReturnType<Mat["inverted"]>,
    weightedH: Mat,
    H: Mat,
    readonly missing: readonly number[],
  ) {
    const gaps = Mat.of(missing.length, missing.length, (i, j) =>
      precision.inverse.at(missing[i], missing[j]),
    ).inverted();
    const weightedGaps = Mat.of(missing.length, H.cols, (i, j) => weightedH.at(missing[i], j));
    this.gapCovariance = gaps.inverse;
    this.gapMap = gaps.inverse.times(weightedGaps);
    this.information = H.transposed().times(weightedH).minus(weightedGaps.transposed().times(this.gapMap)).symmetric();
    this.logDeterminant = precision.logDeterminant + gaps.logDeterminant;
  }

  /** Fills a residual's gaps, in place, with what the rest of it implies. R⁻¹ then weighs just the readings that are present. */
  complete(residual: Mat): Mat {
    const { missing } = this;
    if (missing.length === 0) return residual;
    const { data, cols } = this.precision.inverse;
    for (const row of missing) residual.data[row] = 0;
    const pull = new Mat(missing.length, 1);
    for (let i = 0; i < missing.length; i++)
      for (let j = 0; j < cols; j++) pull.data[i] += data[missing[i] * cols + j] * residual.data[j];
    const implied = this.gapCovariance.times(pull);
    for (let i = 0; i < missing.length; i++) residual.data[missing[i]] = -implied.data[i];
    return residual;
  }
}

export interface Belief {
  readonly mean: Mat;
  readonly covariance: Mat;
}

export interface FilterPass {
  /** Entry t is for step t, and entry 0 the prior. */
  readonly predicted: readonly Belief[];
  readonly filtered: readonly Belief[];
  /** The log density of each step's readings, given those before. */
  readonly logLikelihoods: readonly number[];
  /** The sum of each step's squared standardised innovations. */
  readonly misfits: readonly number[];
  readonly weighings: ReadonlyMap<GapPattern, Weighing>;
}

/** A Kalman filter in information form, which suits many sensors of one small signal. */
export function filterPass(model: StateSpace, samples: readonly Sample[]): FilterPass {
  const { H, offset, input, Q } = model;
  const [k, n] = [model.lags.rows, model.lags.cols];
  const F = companion(model);
  const precision = model.R.inverted();
  const weightedH = precision.inverse.times(H);
  const Ht = H.transposed();
  const identity = Mat.identity(k);
  const weighings = new Map<GapPattern, Weighing>();
  const filtered: Belief[] = [{ mean: new Mat(n, 1), covariance: Mat.identity(n).scaled(model.priorVariance) }];
  const predicted = [...filtered];
  const misfits: number[] = [];

  const logLikelihoods = samples.map(({ y, gaps }, last) => {
    const weighing = weighings.get(gaps) ?? new Weighing(precision, weightedH, H, gaps.missing);
    weighings.set(gaps, weighing);
    const mean = F.times(filtered[last].mean).accumulate(input);
    const covariance = F.around(filtered[last].covariance).accumulate(Q);
    const residual = weighing.complete(y.minus(H.times(mean.block(0, 0, k, 1)).accumulate(offset)));
    const weighted = precision.inverse.times(residual);
    const pull = Ht.times(weighted);
    // G = P (I + J P_zz)⁻¹, where J is the information and P the state's covariance with z
    const across = covariance.block(0, 0, n, k);
    const { inverse, logDeterminant } = weighing.information
      .times(covariance.block(0, 0, k, k))
      .accumulate(identity)
      .inverted();
    const gain = across.times(inverse);
    const shift = gain.times(pull);
    predicted.push({ mean, covariance });
    filtered.push({
      mean: mean.plus(shift),
      covariance: covariance.minus(gain.times(weighing.information).times(across.transposed())).symmetric(),
    });
    const present = y.rows - gaps.missing.length;
    const [whole, explained] = [residual.dot(weighted), pull.dot(shift)];
    misfits.push(present === 0 ? 0 : whole - explained);
    return present === 0
      ? 0
      : -(present * Math.log(2 * Math.PI) + weighing.logDeterminant + logDeterminant + whole - explained) / 2;
  });
  return { predicted, filtered, logLikelihoods, misfits, weighings };
}
