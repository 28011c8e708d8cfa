import type { Outcome } from "./comparison.ts";
import { type Measured, measure } from "./statistics.ts";

/** A NEES counts as 1 within three standard errors, but within no less and no more than these. */
const HONEST_WITHIN = { least: 0.05, most: 0.15 };

/** In times the central filter's MSE. */
const DIVERGED = 1e9;

type Honesty = "honest" | "cautious" | "overconfident";

export interface Score extends Outcome {
  /** The first component's settled MSE over the central filter's. Absent if that filter would cost too much. */
  readonly ratio?: Measured;
  readonly honesty?: Honesty;
}

export function scoreOf(outcome: Outcome, central?: Outcome): Score {
  const ratio = central && ratioOf(outcome.settledByTrial[0], central.settledByTrial[0]);
  return { ...outcome, ratio, honesty: outcome.nees && honestyOf(outcome.nees) };
}

/** Of two means over the trials that both kept, with the first-order standard error. */
function ratioOf(errors: readonly number[], central: readonly number[]): Measured | undefined {
  const [paired, reference] = [errors, central].map((each) =>
    each.filter((_, trial) => errors[trial] + central[trial] >= 0),
  );
  const scale = measure(reference).mean;
  const mean = measure(paired).mean / scale;
  if (!Number.isFinite(mean)) return undefined;
  return { mean, stderr: measure(paired.map((error, trial) => error - mean * reference[trial])).stderr / scale };
}

function honestyOf({ mean, stderr }: Measured): Honesty {
  if (Math.abs(mean - 1) <= Math.min(HONEST_WITHIN.most, Math.max(HONEST_WITHIN.least, 3 * stderr))) return "honest";
  return mean < 1 ? "cautious" : "overconfident";
}

/** Whether chance alone may have decided a score's word. */
export function isHonestyInDoubt(score: Score): boolean {
  const { nees } = score;
  if (hasKeptOne(score)) return true;
  return nees !== undefined && 2 * nees.stderr > HONEST_WITHIN.most && Math.abs(nees.mean - 1) < 3 * nees.stderr;
}

/** The word for a table, with a question mark if it is in doubt. */
export function honestyWord(score: Score): string {
  if (hasLostAll(score)) return "lost";
  return hasDiverged(score) ? "diverged" : `${score.honesty ?? ""}${isHonestyInDoubt(score) ? "?" : ""}`;
}

export function hasDiverged({ ratio }: Score): boolean {
  return (ratio?.mean ?? 0) > DIVERGED;
}

/** One trial has no standard error, so the 0 that stands for it is not to be shown. */
export function hasKeptOne({ lost, trials }: Outcome): boolean {
  return lost?.count === trials - 1;
}

export function hasLostAll({ lost, trials }: Outcome): boolean {
  return lost?.count === trials;
}

/** A lost trial counts as its limit, which is more than any filter that kept it has, so none gains by losing the hard trials. */
function rankingError({ settled, lost, trials }: Score): number {
  return (1 - (lost?.count ?? 0) / trials) * (settled[0]?.mean ?? 0) + (lost?.limits ?? 0) / trials;
}

/** The least error first. */
export function inLeagueOrder(scores: readonly Score[]): Score[] {
  return scores.toSorted((a, b) => rankingError(a) - rankingError(b) || (a.lost?.median ?? 0) - (b.lost?.median ?? 0));
}
