// Reads the target's position out of a belief in the real dual, and puts a better one back.
import { sweep } from "../screening/sweep.ts";
import { added, applied, axesOf, type Blob, inverseOf, minus, outer, type Point, type Spread } from "./plane.ts";

export interface Gaussian {
  readonly estimate: Float64Array;
  readonly covariance: Float64Array;
}

export function positionOf({ estimate, covariance: P }: Gaussian): Blob {
  const n = estimate.length;
  return { at: [estimate[0], estimate[1]], spread: [P[0], P[1], P[n + 1]] };
}

/** The position's spread if all the rest of the state were known. */
export function spreadGivenTheRest({ estimate, covariance }: Gaussian): Spread {
  const n = estimate.length;
  const P = covariance.slice();
  for (let row = 2; row < n; row++) sweep(P, n, row, 1e-12 * covariance[row * (n + 1)]);
  const [long, short] = axesOf([P[0], P[1], P[n + 1]]);
  return added(outer(long), outer(short));
}

/** If `isTelling`, the rest of the state follows the position as far as the two are correlated. Otherwise it stays as it was. */
export function withPosition(belief: Gaussian, { at, spread }: Blob, isTelling: boolean): Gaussian {
  const n = belief.estimate.length;
  const before = positionOf(belief);
  const [estimate, P] = [belief.estimate.slice(), belief.covariance.slice()];
  const [precision, shift, shrink] = [inverseOf(before.spread), minus(at, before.at), added(before.spread, spread, -1)];
  const gainOf = (row: number): Point =>
    isTelling ? applied(precision, [belief.covariance[row * n], belief.covariance[row * n + 1]]) : [0, 0];
  for (let row = 2; row < n; row++) {
    // x ← x + K (p − p̂), and P ← P − K (P̂ₚ − Pₚ) Kᵀ
    const gain = gainOf(row);
    estimate[row] += gain[0] * shift[0] + gain[1] * shift[1];
    const [withPlace, taken] = [applied(spread, gain), applied(shrink, gain)];
    for (const part of [0, 1]) P[row * n + part] = P[part * n + row] = withPlace[part];
    for (let col = 2; col < n; col++) P[row * n + col] -= taken[0] * gainOf(col)[0] + taken[1] * gainOf(col)[1];
  }
  estimate.set(at);
  [P[0], P[1], P[n], P[n + 1]] = [spread[0], spread[1], spread[1], spread[2]];
  return { estimate, covariance: P };
}

/** The u and U, as the information form lays them out, of a reading that would take one position to the other. */
export function informationBetween(before: Blob, after: Blob, into: Float64Array, stateLength: number): Float64Array {
  const precision = inverseOf(before.spread);
  const [long, short] = axesOf(added(inverseOf(after.spread), precision, -1));
  const U = added(outer(long), outer(short));
  const [held, pull] = [applied(U, before.at), applied(added(precision, U), minus(after.at, before.at))];
  into.set([held[0] + pull[0], held[1] + pull[1]]);
  into.set(U, stateLength);
  return into;
}
