import {
  dualCovariance,
  dualMap,
  dualVector,
  entryOf,
  range,
  type System,
  submatrix,
  sum,
  valueAt,
} from "@dackf/estimation";
import { type Ellipse, ellipseOf, type Pair } from "../map/geometry.ts";

/** One row of a sensor that sees a single component of the state, so that its reading can be drawn among the estimates. */
export interface SensorView {
  readonly ellipse: Ellipse;
  /** Undoes the sensor. `start` is where the node's reading begins. */
  stateOf(readings: Float64Array, start: number): Pair | null;
}

export function sensorView(system: System, node: number, component: number, step: number): SensorView | undefined {
  const { H, B, offset, R, U } = valueAt(system.sensors[node], step);
  const common = system.common && valueAt(system.common, step);
  const sees = (row: number, col: number) =>
    [entryOf(H, row, col), entryOf(B, row, col)].some(({ re, im }) => re !== 0 || im !== 0);
  const row = range(H.rows).find((candidate) =>
    range(H.cols).every((col) => sees(candidate, col) === (col === component)),
  );
  if (row === undefined) return undefined;
  const [a, b, c, d] = dualMap(submatrix(H, [row], [component]), submatrix(B, [row], [component]));
  const determinant = a * d - b * c;
  if (Math.abs(determinant) <= 1e-9 * (a * a + b * b + c * c + d * d)) return undefined;

  const undo = (x: number, y: number): Pair => [(d * x - b * y) / determinant, (a * y - c * x) / determinant];
  const own = (matrix: typeof R, shared?: typeof R) => submatrix(shared ? sum(matrix, shared) : matrix, [row], [row]);
  const noise = dualCovariance(own(R, common?.R), own(U, common?.U));
  const [first, second] = [undo(noise[0], noise[2]), undo(noise[1], noise[3])];
  const [[xx, xy], [, yy]] = [undo(first[0], second[0]), undo(first[1], second[1])];
  const shift = dualVector(offset);
  return {
    ellipse: ellipseOf(xx, xy, yy),
    stateOf: (readings, start) =>
      Number.isNaN(readings[start + 2 * row])
        ? null
        : undo(readings[start + 2 * row] - shift[2 * row], readings[start + 2 * row + 1] - shift[2 * row + 1]),
  };
}
