// Rounds one series' places to whole steps, so that as few readings as possible share one.

import { collisions, followingPhase, keepNear } from "./clock-fit.ts";
import { gapsBetween, mapped, median, misfitOf } from "./lists.ts";

/** How far a sensor's own clock may run from the steps before it slips by one. */
const FURTHEST_PHASE = 0.75;

/** Where a series' readings fall. */
export interface Placement {
  readonly steps: Float64Array;
  /** How far each is from its step's own time, in steps. */
  readonly misfits: Float64Array;
}

export function placed(places: Float64Array): Placement {
  let steps = mapped(places, Math.round);
  const lost = collisions(steps);
  // Where many readings share each step, the nearest is wanted, and there is no phase to follow.
  if (lost > 0 && places.length < 1.2 * (steps[steps.length - 1] - steps[0] + 1)) {
    const followed = followingPhase(places, FURTHEST_PHASE);
    if (collisions(followed) < lost && followed.every((step, at) => !(step < followed[at - 1]))) steps = followed;
    if (collisions(steps) > 0) steps = outOfBursts(places) ?? steps;
  }
  return { steps, misfits: mapped(places, (place, at) => Math.abs(place - steps[at])) };
}

/**
 * A computer that stamps readings as they leave a buffer gives times that keep to no phase, though their count keeps to
 * the clock. Such readings take the nearest steps that leave one for each, in order.
 */
function outOfBursts(places: Float64Array): Float64Array | undefined {
  const gapMisfits = gapsBetween(places).map(misfitOf);
  if (median(gapMisfits) < 0.15) return undefined;
  // Pools of readings on adjacent steps, merged while they overlap: isotonic regression.
  const pools: { shift: number; size: number }[] = [];
  places.forEach((place, at) => {
    const pool = { shift: place - at, size: 1 };
    for (let last = pools.at(-1); last && last.shift > pool.shift; last = pools.at(-1)) {
      pool.shift += ((last.shift - pool.shift) * last.size) / (last.size + pool.size);
      pool.size += last.size;
      pools.pop();
    }
    pools.push(pool);
  });
  const steps = new Float64Array(places.length);
  let at = 0;
  for (const { shift, size } of pools) for (const end = at + size; at < end; at++) steps[at] = at + Math.round(shift);
  return keepNear(places, steps) ? steps : undefined;
}
