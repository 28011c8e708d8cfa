import type { Fix } from "./fixes.ts";
import {
  added,
  type Blob,
  determinantOf,
  minus,
  moved,
  outer,
  round,
  type Spread,
  squaredDeviations,
  traceOf,
} from "./plane.ts";

/** Below 1, a slight lead of one fix grows from step to step, so that a decision spreads across a network in a few steps. */
const SHARPENING = 0.35;

export interface Blend extends Blob {
  /** The fixes that are still in the running lie further apart than each is wide. */
  readonly isAmbiguous: boolean;
}

/**
 * One Gaussian for all the fixes, each weighted by its odds. Between two mirror images, its
 * mean says which is the likelier. Neighbours that know better move that mean, and so change the odds of the next step.
 * `lastSpread` is the prediction's spread without what the unknown motion adds, which would drown that news.
 */
export function blend(fixes: readonly Fix[], predicted: Blob, lastSpread: Spread, field: number): Blend {
  const reach = added(round(0.01 * traceOf(lastSpread)), lastSpread, SHARPENING);
  const logOdds = fixes.map(({ at, spread, cost, distance }) => {
    const both = added(reach, spread);
    // Student's t with two degrees of freedom, so that the readings can overrule the prediction
    const nearness = -2 * Math.log1p(squaredDeviations(minus(at, predicted.at), both) / 2);
    // A far place has more room, and would win on that alone where the readings give no distance.
    const room = Math.log(determinantOf(spread) / determinantOf(both)) / 2 - 3 * Math.log(field + distance);
    return nearness + room - cost / 2;
  });
  const best = Math.max(...logOdds);
  const odds = logOdds.map((value) => Math.exp(value - best));
  const total = odds.reduce((sum, value) => sum + value, 0);
  const parts = fixes.map((fix, k) => ({ ...fix, weight: odds[k] / total }));
  const origin = parts[0].at;
  const at = parts.reduce((mean, part) => moved(mean, minus(part.at, origin), part.weight), origin);
  const within = parts.reduce((sum, { spread, weight }) => added(sum, spread, weight), round(0));
  const between = parts.reduce((sum, part) => added(sum, outer(minus(part.at, at)), part.weight), round(0));
  return { at, spread: added(within, between), isAmbiguous: traceOf(between) > traceOf(within) };
}
