import {
  type Correlation,
  complexMatrix,
  constant,
  covarianceFromDual,
  mapFromDual,
  range,
  type System,
  submatrix,
  vectorFromDual,
} from "@dackf/estimation";
import type { Samples } from "./samples.ts";
import { Mat } from "./small-matrix.ts";
import { companion, type StateSpace } from "./state-space.ts";

/** Below this, the sensors' gains all but cancel, and their mean is no measure of the signal. */
const LEAST_AGREEMENT = 1e-3;

/** Changes the signal to z′ = map z + shift, which leaves the readings' distribution as it was. */
function transformed(model: StateSpace, map: Mat, shift: Mat): StateSpace {
  const k = map.rows;
  const back = map.inverted().inverse;
  const { cols } = model.lags;
  const lags = map
    .times(model.lags)
    .times(
      Mat.of(cols, cols, (row, col) => (Math.floor(row / k) === Math.floor(col / k) ? back.at(row % k, col % k) : 0)),
    );
  const H = model.H.times(back);
  const input = map
    .times(model.input)
    .plus(shift)
    .minus(lags.times(Mat.of(cols, 1, (row) => shift.at(row % k))));
  return { ...model, lags, input, Q: map.around(model.Q), H, offset: model.offset.minus(H.times(shift)) };
}

/**
 * The fitted model as a complex system, in the readings' own units. Its signal is the network's mean reading without noise,
 * so the sensors' H average to the identity, and their B and offsets to zero. If they cancel, it is the first node's reading.
 */
export function toSystem(
  fitted: StateSpace,
  { parts, means, variances }: Samples,
  nodeCount: number,
  correlated: boolean,
): { system: System; isTiedToMean: boolean } {
  const k = fitted.lags.rows;
  const uncentred = { ...fitted, offset: fitted.offset.plus(Mat.of(means.length, 1, (row) => means[row])) };
  const meanOf = (matrix: Mat, count: number) =>
    range(count).reduce(
      (sum, node) => sum.plus(matrix.block(node * k, 0, k, matrix.cols), 1 / count),
      new Mat(k, matrix.cols),
    );
  const usualGain = Math.sqrt(fitted.H.dot(fitted.H) / (nodeCount * k));
  const isTiedToMean =
    meanOf(fitted.H, nodeCount).inverted().logDeterminant / k > Math.log(LEAST_AGREEMENT * usualGain);
  const anchors = isTiedToMean ? nodeCount : 1;
  const model = transformed(uncentred, meanOf(fitted.H, anchors), meanOf(uncentred.offset, anchors));

  // A real map acts on both parts alike, and real noise on the real parts alone.
  const dual = (matrix: Mat, imaginary: number) =>
    parts === 2
      ? matrix.data
      : Mat.of(2 * matrix.rows, 2 * matrix.cols, (row, col) =>
          row % 2 === col % 2 ? matrix.at(row >> 1, col >> 1) * (row % 2 ? imaginary : 1) : 0,
        ).data;
  const map = (matrix: Mat) => mapFromDual(dual(matrix, 1), matrix.rows / parts, matrix.cols / parts);
  const moments = (matrix: Mat) => covarianceFromDual(dual(matrix, 0), matrix.rows / parts);
  const vector = (matrix: Mat) =>
    parts === 2 ? vectorFromDual(matrix.data) : complexMatrix(matrix.rows, 1, (row) => ({ re: matrix.at(row), im: 0 }));
  const n = model.lags.cols;
  const padded = (matrix: Mat, rows: number, cols: number) => new Mat(rows, cols).accumulate(matrix);
  const [F, A] = map(companion(model));
  const [Q, P] = moments(padded(model.Q, n, n));
  const [R, U] = moments(model.R);
  const rowsOf = (node: number) => range(k / parts).map((row) => (node * k) / parts + row);
  const noiseOf = (a: number, b: number) => ({
    R: submatrix(R, rowsOf(a), rowsOf(b)),
    U: submatrix(U, rowsOf(a), rowsOf(b)),
  });
  const [centre, spread] = [means, variances].map((values) =>
    meanOf(
      Mat.of(values.length, 1, (row) => values[row]),
      anchors,
    ),
  );
  const [covariance, pseudocovariance] = moments(
    Mat.of(n, n, (row, col) => (row === col ? 10 * spread.at(row % k) : 0)),
  );

  const system: System = {
    initial: { mean: vector(Mat.of(n, 1, (row) => centre.at(row % k))), covariance, pseudocovariance },
    dynamics: constant({ F, A, input: vector(padded(model.input, n, 1)), Q, P }),
    sensors: range(nodeCount).map((node) => {
      const [H, B] = map(padded(model.H.block(node * k, 0, k, k), k, n));
      return constant({ H, B, offset: vector(model.offset.block(node * k, 0, k, 1)), ...noiseOf(node, node) });
    }),
    correlations: range(correlated ? nodeCount : 0).flatMap((a) =>
      range(nodeCount)
        .slice(a + 1)
        .map((b): Correlation => ({ between: [a, b], moments: constant(noiseOf(a, b)) })),
    ),
  };
  return { system, isTiedToMean };
}
