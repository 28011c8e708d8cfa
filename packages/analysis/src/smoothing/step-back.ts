// One step of Rauch, Tung and Striebel's recursion, on square roots, so that singular noise and vague priors need no inverse.
import { type DualDynamics, range } from "@dackf/estimation";
import { Matrix, SingularValueDecomposition } from "ml-matrix";

/** With each row at unit size, a direction of the prediction with less deviation than this is known exactly. */
const KNOWN = 1e-11;

export interface Hindsight {
  readonly estimate: Float64Array;
  readonly P: Matrix;
}

/** Revises a step's filtered estimate, whose covariance has this root, by what is known of the step after it. */
export function stepBack(
  estimate: Float64Array,
  root: Float64Array,
  dynamics: DualDynamics,
  later: Hindsight,
): Hindsight {
  const n = estimate.length;
  const { C, rest } = backwardGain(Matrix.from1DArray(n, n, root), dynamics);
  const predicted = Matrix.from1DArray(n, n, dynamics.transition)
    .mmul(Matrix.columnVector(estimate))
    .add(Matrix.columnVector(dynamics.input));
  const shift = C.mmul(Matrix.columnVector(later.estimate).sub(predicted));
  return {
    estimate: estimate.map((value, at) => value + shift.get(at, 0)),
    // A sum of covariances, where the textbook's difference would cancel a vague prior's digits.
    P: rest.mmul(rest.transpose()).add(C.mmul(later.P).mmul(C.transpose())),
  };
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
