// Rauch, Tung and Striebel's fixed-interval smoother, on square roots, so that singular noise and vague priors need no inverse.
import { type Screen, screenFor } from "@dackf/algorithms";
import {
  believedModel,
  type DualDynamics,
  DualFilter,
  dualDynamics,
  InputError,
  OverflowError,
  range,
  stateSize,
} from "@dackf/estimation";
import { believedSystem, type Scenario } from "@dackf/protocol";
import { Matrix, SingularValueDecomposition } from "ml-matrix";

const MOST_BYTES = 2 ** 31;
/** With each row at unit size, a direction of the prediction with less deviation than this is known exactly. */
const KNOWN = 1e-11;

/** The best estimate of the state at one step, from the readings of all steps. Both are in the real dual. */
export interface Smoothed {
  readonly estimate: Float64Array;
  readonly variances: Float64Array;
}

/** Takes every step's readings through one filter that hears all sensors, and then goes back over them. */
export class Smoother {
  private readonly filter: DualFilter;
  private readonly screen?: Screen;
  private readonly n: number;
  /** For each step: the estimate, what its update added to it, and the root of its covariance. */
  private readonly kept: Float64Array;
  /** The steps at which the filter gave its track up. What came later says nothing of what came before. */
  readonly freshStarts = new Set<number>();
  private steps = 0;

  /** It has the scenario's defences, and believes what its filters do. */
  constructor(scenario: Scenario) {
    const system = believedSystem(scenario);
    const n = 2 * stateSize(system);
    const mostSteps = Math.floor(MOST_BYTES / Float64Array.BYTES_PER_ELEMENT / (n * (n + 2)));
    if (scenario.steps > mostSteps)
      throw new InputError(
        `the smoother holds every step in memory, so with a state of ${n / 2} it is limited to ${mostSteps} steps, and this run has ${scenario.steps}`,
      );
    this.n = n;
    this.kept = new Float64Array(scenario.steps * n * (n + 2));
    const { linearise } = scenario.filter;
    this.filter = new DualFilter(believedModel(system, { widelyLinear: true, crossTerms: true, linearise }));
    this.screen = screenFor({ ...scenario.filter, system, inReach: range(scenario.nodes.length) }, this.filter);
  }

  add(readings: Float64Array): void {
    const { filter, screen } = this;
    const step = ++this.steps;
    const { estimate, correction, root } = this.at(step);
    filter.predict(step);
    correction.set(filter.estimate);
    screen?.begin("last step");
    if ((screen ?? filter).update(step, readings) === "started again") this.freshStarts.add(step);
    if (!filter.isFinite()) throw new OverflowError(step, "the smoother's filter");
    screen?.finish(step, filter.estimate);
    estimate.set(filter.estimate);
    correction.set(correction.map((predicted, at) => estimate[at] - predicted));
    root.set(filter.factor);
  }

  /** Goes back over the steps, once, and returns a function that gives each. */
  finish(onStep?: (step: number) => void): (step: number) => Smoothed {
    const { n, filter } = this;
    // The smoothed state less its prediction, and its covariance, at the step after.
    let later: { shift: Matrix; P: Matrix } | undefined;
    for (let step = this.steps; step >= 1; step--) {
      const { estimate, correction, root } = this.at(step);
      const S = Matrix.from1DArray(n, n, root);
      let [shift, P] = [Matrix.zeros(n, 1), S.mmul(S.transpose())];
      if (later && !this.freshStarts.has(step + 1)) {
        const { C, rest } = backwardGain(S, dualDynamics(filter.model.dynamicsAt(step + 1, estimate)));
        shift = C.mmul(later.shift);
        // A sum of covariances, where the textbook's difference would cancel a vague prior's digits.
        P = rest.mmul(rest.transpose()).add(C.mmul(later.P).mmul(C.transpose()));
      }
      estimate.set(estimate.map((value, at) => value + shift.get(at, 0)));
      later = { shift: shift.add(Matrix.from1DArray(n, 1, correction)), P };
      correction.set(P.diag());
      onStep?.(step);
    }
    return (step) => ({ estimate: this.at(step).estimate, variances: this.at(step).correction });
  }

  private at(step: number): { estimate: Float64Array; correction: Float64Array; root: Float64Array } {
    const { kept, n } = this;
    const start = (step - 1) * n * (n + 2);
    return {
      estimate: kept.subarray(start, start + n),
      correction: kept.subarray(start + n, start + 2 * n),
      root: kept.subarray(start + 2 * n, start + n * (n + 2)),
    };
  }
}

/**
 * With z unit normals, this step's error is B z and the next one's prediction error A z, where B = [S, 0] and A = [F S, G].
 * Given the next state, this one's error has the mean C (A z), with C = B A⁺, and the root `rest` = B − C A.
 */
function backwardGain(S: Matrix, { transition, drive }: DualDynamics): { C: Matrix; rest: Matrix } {
  const n = S.rows;
  const [A, B] = [Matrix.zeros(n, n + drive.rank), Matrix.zeros(n, n + drive.rank)];
  B.setSubMatrix(S, 0, 0);
  A.setSubMatrix(Matrix.from1DArray(n, n, transition).mmul(S), 0, 0);
  if (drive.rank > 0) A.setSubMatrix(Matrix.from1DArray(n, drive.rank, drive.factor), 0, n);
  // Each complex component on its own scale, so that units do not decide the rank.
  const scales = range(n).map((row) => 1 / Math.hypot(...A.getRow(row), ...A.getRow(row ^ 1)));
  const finite = scales.map((scale) => (Number.isFinite(scale) ? scale : 0));
  const svd = new SingularValueDecomposition(A.clone().mulColumnVector(finite).transpose());
  const inverses = svd.diagonal.map((value) => (value > KNOWN ? 1 / value : 0));
  const seen = B.mmul(svd.leftSingularVectors).mulRowVector(inverses.map((inverse) => Number(inverse > 0)));
  return {
    C: seen.clone().mulRowVector(inverses).mmul(svd.rightSingularVectors.transpose()).mulRowVector(finite),
    rest: B.sub(seen.mmul(svd.leftSingularVectors.transpose())),
  };
}
