// Reads the target's position out of a belief in the real dual, and puts a better one back.
import { dotOfRuns } from "../algebra/dot.ts";
import { sweep } from "../screening/sweep.ts";
import {
  added,
  applied,
  axesOf,
  type Blob,
  inverseOf,
  minus,
  outer,
  type Point,
  type Spread,
  squaredDeviations,
} from "./plane.ts";

/** In squared deviations. */
const DRAGGED = 16;
/** The neighbours do not pull quite towards the target, so this share of a shift's square counts in every direction. */
const SIDEWAYS = 0.05;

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

/** What all of the state but the position adds to the variance of a reading with this gradient. */
export function varianceFromTheRest({ covariance }: Gaussian, gradient: Float64Array): number {
  const n = gradient.length;
  let variance = 0;
  for (let row = 2; row < n; row++) variance += gradient[row] * dotOfRuns(covariance, row * n + 2, gradient, 2, n - 2);
  return variance;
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

/**
 * Neighbours that are still searching may drag an estimate further than its covariance allows for. The covariance then
 * grows by that shift, so that the next readings undo it at once, and it does not pass for the target's own motion.
 */
export function widenedByShift(ended: Gaussian, own: Gaussian): Gaussian | undefined {
  const n = ended.estimate.length;
  const shift = ended.estimate.map((value, at) => value - own.estimate[at]);
  if (!(squaredDeviations([shift[0], shift[1]], positionOf(own).spread) > DRAGGED)) return undefined;
  const covariance = ended.covariance.slice();
  for (let row = 0; row < n; row++) {
    for (const col of [row, row ^ 1]) covariance[row * n + col] += shift[row] * shift[col];
    covariance[row * (n + 1)] += SIDEWAYS * (shift[row] ** 2 + shift[row ^ 1] ** 2);
  }
  return { estimate: ended.estimate.slice(), covariance };
}

/** With the variances of all but the position multiplied. The position must not be correlated with them. */
export function withRestScaled({ estimate, covariance }: Gaussian, factor: number): Gaussian {
  const n = estimate.length;
  return { estimate, covariance: covariance.map((entry, at) => (at >= 2 * n ? factor * entry : entry)) };
}
