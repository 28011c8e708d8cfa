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
import type { Ellipse, Pair } from "./messages.ts";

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
  const [variance, pseudovariance] = [xx + yy, Math.hypot(xx - yy, 2 * xy)];
  const shift = dualVector(offset);
  return {
    ellipse: {
      long: 2 * Math.sqrt((variance + pseudovariance) / 2),
      short: 2 * Math.sqrt(Math.max(0, variance - pseudovariance) / 2),
      radians: Math.atan2(2 * xy, xx - yy) / 2,
      noncircularity: variance > 0 ? pseudovariance / variance : 0,
    },
    stateOf: (readings, start) =>
      Number.isNaN(readings[start + 2 * row])
        ? null
        : undo(readings[start + 2 * row] - shift[2 * row], readings[start + 2 * row + 1] - shift[2 * row + 1]),
  };
}
