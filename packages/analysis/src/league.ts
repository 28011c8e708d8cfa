// Plays groups of algorithms against each other, and against the central filter.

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
import { type BoundedStudy, type OnDropOut, playTrials, refuseIfTooLarge } from "./comparison.ts";
import { trackCount } from "./cramer-rao/central-bound.ts";
import { updateWork } from "./engine/step-work.ts";
import { type Score, scoreOf } from "./scores.ts";
import type { TaskPool } from "./tasks.ts";
import { lostTrackLimit } from "./trials/lost-tracks.ts";

const REFERENCE = "central-ackf";
/** A ratio on the same noise is precise long before either error is, so a reference that nobody asked for gets no more. */
const MOST_REFERENCE_TRIALS = 1024;
const MOST_REFERENCE_WORK = 1e10;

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
      return outcome ? scoreOf(outcome, reference) : [];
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
