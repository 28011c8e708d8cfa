// Scores algorithms on three counts: their error beside the central filter's, their honesty, and their traffic.
import {
  changeSteps,
  hasNonlinearSensors,
  RunError,
  readingOffsets,
  sensingTimelines,
  stateSize,
} from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { underBuiltIn } from "./baseline.ts";
import { type BoundedStudy, type OnDropOut, type Outcome, playTrials, refuseIfTooLarge } from "./comparison.ts";
import { trackCount } from "./cramer-rao/central-bound.ts";
import { updateWork } from "./engine/step-work.ts";
import type { TaskPool } from "./tasks.ts";
import { lostTrackLimit } from "./trials/lost-tracks.ts";
import { type Measured, measure } from "./trials/totals.ts";

const REFERENCE = "central-ackf";
/** A ratio on the same noise is precise long before either error is, so a reference that nobody asked for gets no more. */
const MOST_REFERENCE_TRIALS = 1024;
const MOST_REFERENCE_WORK = 1e10;
/** A NEES counts as 1 within three standard errors, but within no less and no more than these. */
const HONEST_WITHIN = { least: 0.05, most: 0.15 };

/** In times the central filter's MSE. */
const DIVERGED = 1e9;

export type Honesty = "honest" | "cautious" | "overconfident";

export interface Score extends Outcome {
  /** The first component's settled MSE over the central filter's. Absent if that filter would cost too much. */
  readonly ratio?: Measured;
  readonly honesty?: Honesty;
}

/** A contender is one study under each of its fault histories. Those of a group share their network and noise. */
type Group = readonly (readonly BoundedStudy[])[];

export async function runLeague(
  lineUp: readonly Group[],
  trials: number,
  pool: TaskPool,
  onDropOut?: OnDropOut,
): Promise<Score[][]> {
  refuseIfTooLarge(lineUp.flat(), trials);
  const groups = await withBounds(lineUp, pool);
  const contenders = groups.flat();
  const asked = contenders.length;
  const references = groups.map((group) => {
    const central = group.find(([{ scenario }]) => scenario.filter.algorithm === REFERENCE);
    if (central) return contenders.indexOf(central);
    if (group[0][0].scenario.system.own || !isAffordable(group[0][0].scenario)) return undefined;
    contenders.push(
      group[0].map((study) => ({ ...study, scenario: underBuiltIn(study.scenario, REFERENCE), isReference: true })),
    );
    return contenders.length - 1;
  });
  // With several histories, only the same number of trials pairs them up.
  const trialsOf = (at: number) =>
    at < asked || contenders[at].length > 1 ? trials : Math.min(trials, MOST_REFERENCE_TRIALS);
  const outcomes = await playTrials(contenders, trialsOf, pool, onDropOut);
  let next = 0;
  return groups.map((group, at) => {
    const reference = outcomes[references[at] ?? -1];
    return group.flatMap(() => {
      const outcome = outcomes[next++];
      if (!outcome) return [];
      const ratio = reference && ratioOf(outcome.settledByTrial[0], reference.settledByTrial[0]);
      return { ...outcome, ratio, honesty: outcome.nees && honestyOf(outcome.nees) };
    });
  });
}

/** Under nonlinear sensors, a group's contenders share one bound for each fault history, and it says which trials are lost. */
async function withBounds(groups: readonly Group[], pool: TaskPool): Promise<readonly Group[]> {
  const studies = groups
    .flatMap(([histories = []]) => histories)
    .filter(({ scenario }) => hasNonlinearSensors(scenario.system));
  if (studies.length === 0) return groups;
  // This refuses a bound that is too large, before any is begun.
  for (const study of studies) trackCount(study);
  const found = new Map<BoundedStudy, Pick<BoundedStudy, "bound" | "lostAbove">>();
  await pool(
    studies,
    studies.map((_, study) => ({ study, kind: "bound" })),
    (result, { study }) => {
      if (result.kind === "failed") throw new RunError(result.reason);
      if (result.kind === "theory")
        found.set(studies[study], {
          bound: result.mse,
          lostAbove: lostTrackLimit(studies[study].scenario, result.mse),
        });
    },
  );
  return groups.map((group) =>
    group.map((histories) => histories.map((study, history) => ({ ...study, ...found.get(group[0][history]) }))),
  );
}

/** The central filter factors all the noise again whenever the set of readings changes. */
function isAffordable({ system, nodes, steps, faults, recorded }: Scenario): boolean {
  const changes = recorded ? steps : Math.min(steps, 2 * faults.length + changeSteps(sensingTimelines(system)).length);
  return changes * updateWork(2 * stateSize(system), readingOffsets(system)[nodes.length], true) <= MOST_REFERENCE_WORK;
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
export function isHonestyInDoubt({ nees, lost, trials }: Score): boolean {
  // One kept trial has no standard error.
  if (lost?.count === trials - 1) return true;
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
