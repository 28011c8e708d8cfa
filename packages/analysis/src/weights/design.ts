import {
  changeSteps,
  type DesignedWeights,
  hopsFrom,
  isInRange,
  type MatrixWeights,
  range,
  sensingTimelines,
  stateSize,
} from "@dackf/estimation";
import { believedSystem, type Scenario, talkingNeighbours } from "@dackf/protocol";
import { ScriptedHistory } from "../history.ts";
import { ExactErrors } from "../theory/exact-errors.ts";
import { obstacleToTheory, Prediction } from "../theory/predict.ts";
import { isSteady, type TheoryStep } from "../theory/theory-step.ts";
import { Neighbourhood } from "./neighbourhood.ts";

/**
 * Neighbours' errors are almost collinear, so the best weights are large and cancel only on the intact network.
 * A ridge, relative to each component's error, pulls them toward the scalar weights. The first that works is kept.
 */
const RIDGES = [3e-8, 1e-5, 1e-3, 1e-1];
/** New weights join the schedule only if they beat those in force by this share, which keeps it short. */
const WORTH_A_CHANGE = 1e-4;
const STEADY = 1e-6;
/** This long after the model's last change, the weights stay as they are, settled or not. */
const MOST_STEPS_TO_ADAPT = 300;
const MOST_WORK = 5e10;
const LARGEST_SYSTEM = 160;

function lastChange({ system }: Scenario): number {
  return changeSteps([system.dynamics, ...sensingTimelines(system)]).at(-1) ?? 1;
}

/** Why `optimal` weights cannot be designed for a scenario, if they cannot. */
export function flawInDesign(scenario: Scenario): string | undefined {
  const size = stateSize(scenario.system);
  const hub = talkingNeighbours(scenario).findIndex((list) => 2 * size * (list.length + 1) > LARGEST_SYSTEM);
  if (scenario.filter.shape)
    return `optimal weights are designed from the exact theory of the paper's algorithms, and ${scenario.filter.algorithm} is not one of them. Use nearest-neighbour`;
  const obstacle =
    hub >= 0
      ? `node ${scenario.nodes[hub].id} has too many neighbours: the size of a neighbourhood times that of the state is limited to ${LARGEST_SYSTEM / 2}`
      : obstacleToTheory({ ...scenario, faults: [], steps: lastChange(scenario) + MOST_STEPS_TO_ADAPT }, MOST_WORK);
  return obstacle && `optimal weights are designed from the exact theory, but ${obstacle}. Use nearest-neighbour`;
}

/** Follows the intact network's exact errors, and at each step gives each node the weights that minimise its own. */
function scheduleFor(intact: Scenario, ridge: number): { from: number; value: readonly MatrixWeights[] }[] {
  const theory = new ExactErrors(intact);
  const { recursion, moments } = theory;
  const history = new ScriptedHistory({ scenario: intact });
  const nodes = range(intact.nodes.length);
  const errorRows = nodes.map((node) => recursion.rowOf(node));
  const n = 2 * stateSize(intact.system);
  const settleFrom = lastChange(intact);
  const schedule: ReturnType<typeof scheduleFor> = [];
  const inForce = nodes.map((): (readonly number[])[] => []);

  for (let before: TheoryStep | undefined; recursion.step < settleFrom + MOST_STEPS_TO_ADAPT; ) {
    moments.apply([recursion.update(history.next()).program]);
    if (!theory.read(errorRows).mse?.every(isInRange)) break;
    let hasChanged = false;
    for (let round = 1; round <= intact.filter.rounds; round++) {
      const choices = nodes.flatMap((node) => {
        const mix = recursion.scalarMix(node, round);
        if (!mix) return [];
        const neighbourhood = new Neighbourhood(
          moments,
          mix.sources.map((source) => errorRows[source]),
          mix.weights,
          n,
        );
        const best = neighbourhood.best(ridge);
        return [{ node, best, saving: neighbourhood.cost(inForce[node][round - 1]) - neighbourhood.cost(best) }];
      });
      if (
        recursion.step === 1 ||
        choices.reduce((total, { saving }) => total + saving, 0) > WORTH_A_CHANGE * choices.length
      ) {
        for (const { node, best } of choices) inForce[node][round - 1] = best;
        hasChanged = true;
      }
      moments.apply([recursion.diffuse(round, (node) => inForce[node][round - 1])]);
    }
    if (hasChanged) schedule.push({ from: recursion.step, value: inForce.map((rounds) => [...rounds]) });
    const now = theory.read(errorRows);
    if (recursion.step > settleFrom && !hasChanged && isSteady(before, now, STEADY)) break;
    before = now;
  }
  return schedule;
}

/**
 * Matrix weights for every node, with the paper's gains. They do not depend on how long the run is.
 * Gives nothing unless they are stable, and in the long run at least as good as `nearest-neighbour`.
 */
export function designWeights(scenario: Scenario): DesignedWeights[] | undefined {
  // The weights are part of the filter, so they too are designed for what it believes.
  const intact = {
    ...scenario,
    system: believedSystem(scenario),
    assumed: undefined,
    faults: [],
    steps: lastChange(scenario),
  };
  const longRun = (designedWeights?: readonly DesignedWeights[]) =>
    new Prediction({ scenario: { ...intact, designedWeights } }).steadyState(STEADY);
  const plain = longRun().mse;
  if (!plain) return undefined;
  const neighbours = talkingNeighbours(scenario);
  const diameter = Math.max(...neighbours.map((_, node) => Math.max(...hopsFrom(node, neighbours))));

  for (const ridge of RIDGES) {
    const schedule = scheduleFor(intact, ridge);
    const settlingSteps = Math.max(10, (schedule.at(-1)?.from ?? 0) - intact.steps);
    // A loss can lengthen the paths, and the word must outlast the longest.
    const alarmPhases = Math.max(2 * diameter, neighbours.length) + (scenario.filter.rounds + 1) * settlingSteps;
    const designed = neighbours.map((_, node) => ({
      alarmPhases,
      schedule: schedule.map(({ from, value }) => ({ from, value: value[node] })),
    }));
    // The radius counts too: a mode that no noise reaches does not show in the errors, but a fault would set it off.
    const { mse, spectralRadius = 1 } = longRun(designed);
    if (spectralRadius < 1 && mse?.every((value, c) => value <= 1.001 * plain[c] + 1e-20 * Math.max(...plain)))
      return designed;
  }
  return undefined;
}
