import { InputError, RunError, range, stateSize } from "@dackf/estimation";
import { lastPhaseOf, type Scenario } from "@dackf/protocol";
import { CRAMER_RAO } from "./cramer-rao/central-bound.ts";
import { engineStepWork } from "./engine/step-work.ts";
import type { Study } from "./history.ts";
import { whyNotLinear } from "./linear/guard.ts";
import { stepCost } from "./linear/step-cost.ts";
import { type Measured, measure } from "./statistics.ts";
import type { Task, TaskPool } from "./tasks.ts";
import { obstacleToTheory } from "./theory/predict.ts";
import type { ErrorCurve } from "./theory/theory-step.ts";
import { CHUNK_TRIALS } from "./trials/monte-carlo.ts";
import { firstSettledStep, type MonteCarloResult, TrialTotals } from "./trials/totals.ts";

/** The theory is only a companion here, so it gets less time than `dackf theory` would give it. */
const MOST_THEORY_WORK = 5e10;
const MOST_TRIAL_WORK = 1e14;
/** A trial in the lock-step engine is slow, so fewer make a task. */
const ENGINE_CHUNK_TRIALS = 16;
/** Steps times components, over all the curves: each is held in memory and written out. */
const MOST_POINTS = 2e6;

/** Under nonlinear sensors, a study comes with its Cramér–Rao bound, which takes the theory's place. */
export interface BoundedStudy extends Study {
  readonly bound?: ErrorCurve;
  /** It is only there for the others to be measured against, so it needs no theory. */
  readonly isReference?: true;
}

/** One filter's errors, by trials and by theory. */
export interface Outcome extends MonteCarloResult {
  readonly scenario: Scenario;
  /** For each component, the MSE over the last quarter of the steps. */
  readonly settled: readonly Measured[];
  /** Present if `theory` and `settledTheory` are the central bound, and not this filter's own. */
  readonly basis?: typeof CRAMER_RAO;
  readonly theory?: ErrorCurve;
  readonly settledTheory?: readonly number[];
  readonly whyNoTheory?: string;
}

/**
 * Measures the MSE and mean error of each contender by `trials` trials. That is one study, or the same study under several fault
 * histories, which then share the trials. Contenders with the same seed see the same noise.
 */
export async function runTrials(
  contenders: readonly (readonly Study[])[],
  trials: number,
  pool: TaskPool,
): Promise<Outcome[]> {
  refuseIfTooLarge(contenders, trials);
  const withMeans = contenders.map((histories) => histories.map((study) => ({ ...study, withMeanErrors: true })));
  return (await playTrials(withMeans, () => trials, pool)).filter((outcome) => outcome !== undefined);
}

/** Hears that a built-in filter which is not the paper's has failed in a trial, as one that must invert may. */
export type OnDropOut = (scenario: Scenario, reason: string) => void;

/** The same with no limits, and with a number of trials for each contender. One that drops out has no outcome. */
export async function playTrials(
  contenders: readonly (readonly BoundedStudy[])[],
  trialsOf: (contender: number) => number,
  pool: TaskPool,
  onDropOut?: OnDropOut,
): Promise<(Outcome | undefined)[]> {
  const studies = contenders.flat();
  const owners = contenders.flatMap((histories, contender) => histories.map(() => contender));
  const whyNoTheory = contenders.map((histories) =>
    histories
      .map(({ scenario, bound }) => (bound ? undefined : obstacleToTheory(scenario, MOST_THEORY_WORK)))
      .find(Boolean),
  );
  const shares = contenders.flatMap(({ length }, contender) =>
    range(length).map((history) => Math.floor((trialsOf(contender) + length - 1 - history) / length)),
  );
  const tasks = studies.flatMap(({ scenario, bound, isReference }, study): Task[] => {
    const size = whyNotLinear(scenario) ? ENGINE_CHUNK_TRIALS : CHUNK_TRIALS;
    const chunks = range(Math.ceil(shares[study] / size)).map(
      (chunk): Task => ({
        study,
        kind: "trials",
        first: chunk * size,
        count: Math.min(size, shares[study] - chunk * size),
      }),
    );
    return bound || isReference || whyNoTheory[owners[study]] ? chunks : [{ study, kind: "theory" }, ...chunks];
  });

  const totals = contenders.map(
    ([{ scenario }]) => new TrialTotals(scenario.steps, stateSize(scenario.system), lastPhaseOf(scenario.filter) + 1),
  );
  const theories = contenders.map((): { curve: ErrorCurve; weight: number }[] => []);
  for (const [study, { bound }] of studies.entries())
    if (bound) theories[owners[study]].push({ curve: bound, weight: shares[study] });
  const droppedOut = new Set<number>();
  await pool(studies, tasks, (result, { study }) => {
    if (droppedOut.has(owners[study])) return;
    if (result.kind === "failed") {
      const { scenario } = studies[study];
      if (!onDropOut || !scenario.filter.shape || scenario.filter.shape.plugin) throw new RunError(result.reason);
      droppedOut.add(owners[study]);
      onDropOut(scenario, result.reason);
    } else if (result.kind === "trials") totals[owners[study]].add(result.sums);
    else if (result.kind === "theory") theories[owners[study]].push({ curve: result.mse, weight: shares[study] });
  });

  return contenders.map(([{ scenario, bound }], contender) => {
    if (droppedOut.has(contender)) return undefined;
    const result = totals[contender].result();
    const curves = theories[contender];
    const theory =
      curves.length > 0
        ? range(scenario.steps).map((at) => weightedMean(curves.map(({ curve, weight }) => [curve[at], weight])))
        : undefined;
    const settledTheory = weightedMean(
      curves.map(({ curve, weight }) => [
        weightedMean(curve.slice(firstSettledStep(scenario.steps) - 1).map((mse) => [mse, 1])),
        weight,
      ]),
    );
    const settled = result.settledByTrial
      .map((samples) => samples.filter((sample) => !Number.isNaN(sample)))
      .filter((samples) => samples.length > 0)
      .map(measure);
    return {
      ...result,
      scenario,
      settled,
      theory,
      settledTheory,
      whyNoTheory: whyNoTheory[contender],
      ...(bound && { basis: CRAMER_RAO }),
    };
  });
}

function weightedMean(entries: readonly (readonly [readonly number[] | undefined, number])[]): number[] | undefined {
  const present = entries.flatMap(([values, weight]) => (values ? [{ values, weight }] : []));
  const total = present.reduce((sum, { weight }) => sum + weight, 0);
  return present[0]?.values.map((_, c) =>
    present.reduce((sum, { values, weight }) => sum + values[c] * (weight / total), 0),
  );
}

function trialStepWork(scenario: Scenario): number {
  return whyNotLinear(scenario) ? engineStepWork(scenario) : stepCost(scenario).trial;
}

export function refuseIfTooLarge(contenders: readonly (readonly Study[])[], trials: number): void {
  const scenarios = contenders.map(([{ scenario }]) => scenario);
  const points = scenarios.reduce((total, { steps, system }) => total + steps * stateSize(system), 0);
  if (points > MOST_POINTS)
    throw new InputError(
      `the error curves would have ${points} points in all, one for each step and component of each, and the limit is ${MOST_POINTS}. Use fewer steps, algorithms or swept values`,
    );
  const work = scenarios.reduce((total, scenario) => total + scenario.steps * trialStepWork(scenario), 0);
  if (work * trials > MOST_TRIAL_WORK)
    throw new InputError(
      `${trials} trials of this would take hours. The limit is ${Math.floor(MOST_TRIAL_WORK / work)} trials`,
    );
}
