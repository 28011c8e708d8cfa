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
import { type Scenario, talkingNeighbours } from "@dackf/protocol";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { ScriptedHistory } from "./history.ts";
import { ExactErrors, isSteady, type TheoryStep } from "./theory/exact-errors.ts";
import type { Moments } from "./theory/moments.ts";
import { obstacleToTheory } from "./theory/predict.ts";
import { spectralRadius } from "./theory/steady-state.ts";

/**
 * Neighbours' errors are almost collinear, so the best weights are large and cancel only on the intact network.
 * This ridge, relative to each component's error, pulls them toward the scalar weights.
 */
const RIDGE = 3e-8;
/** New weights join the schedule only if they beat those in force by this share, which keeps it short. */
const WORTH_A_CHANGE = 1e-4;
const STEADY = 1e-6;
/** If the errors have not settled this long after the model's last change, the nodes go back to scalar weights. */
const MOST_STEPS_TO_SETTLE = 600;
const MOST_WORK = 1e11;
const LARGEST_SYSTEM = 160;

function lastChange({ system }: Scenario): number {
  return changeSteps([system.dynamics, ...sensingTimelines(system)]).at(-1) ?? 1;
}

/** Why `optimal` weights cannot be designed for a scenario, if they cannot. */
export function flawInDesign(scenario: Scenario): string | undefined {
  const size = stateSize(scenario.system);
  const hub = talkingNeighbours(scenario).findIndex((list) => 2 * size * (list.length + 1) > LARGEST_SYSTEM);
  const obstacle =
    hub >= 0
      ? `node ${scenario.nodes[hub].id} has too many neighbours: a neighbourhood times the state's components may be ${LARGEST_SYSTEM / 2}`
      : obstacleToTheory({ ...scenario, faults: [], steps: lastChange(scenario) + MOST_STEPS_TO_SETTLE }, MOST_WORK);
  return obstacle && `optimal weights are designed from the exact theory, but ${obstacle}. Use nearest-neighbour`;
}

/** One node's choice in one round: the second moments of its neighbourhood's errors, and their scalar weights. */
class Neighbourhood {
  private readonly moments: Matrix;
  private readonly scalar: Matrix;

  constructor(
    all: Moments,
    firstRows: readonly number[],
    weights: readonly number[],
    private readonly n: number,
  ) {
    const rows = firstRows.flatMap((first) => range(n).map((i) => first + i));
    this.moments = new Matrix(rows.map((a) => rows.map((b) => (all.at(a, b) + all.at(b, a)) / 2)));
    this.scalar = new Matrix(
      range(n).map((i) => rows.map((_, col) => (col % n === i ? weights[Math.floor(col / n)] : 0))),
    );
  }

  /** The W_k that sum to I and minimise E|Σ W_k e_k|², with the ridge. */
  best(): number[] {
    const { moments, scalar, n } = this;
    const size = moments.rows;
    // Write W = scalar + Δ. Then Σ Δ_k = 0, so Δ sees only each error's difference from the mean error.
    const centred = (matrix: Matrix) => {
      const result = matrix.clone();
      for (let row = 0; row < result.rows; row++) {
        for (let i = 0; i < n; i++) {
          let mean = 0;
          for (let col = i; col < size; col += n) mean += (matrix.get(row, col) * n) / size;
          for (let col = i; col < size; col += n) result.set(row, col, matrix.get(row, col) - mean);
        }
      }
      return result;
    };
    const spread = centred(centred(moments).transpose());
    const system = Matrix.add(spread, spread.transpose()).div(2);
    const scales = this.componentErrors(scalar);
    for (let row = 0; row < size; row++) {
      const own = moments.get(row, row) + moments.get(row ^ 1, row ^ 1);
      system.set(row, row, system.get(row, row) + (RIDGE * Math.max(own, scales[(row % n) >> 1]) || 1));
    }
    const factor = new CholeskyDecomposition(system);
    if (!factor.isPositiveDefinite()) return this.flat(scalar);
    return this.flat(Matrix.sub(scalar, centred(factor.solve(centred(scalar.mmul(moments)).transpose()).transpose())));
  }

  /** The combined error as a share of what the scalar weights give, averaged over the components. */
  cost(matrices: readonly number[] | undefined): number {
    if (!matrices) return 1;
    const { n, scalar } = this;
    const weights = new Matrix(
      range(n).map((i) => range(scalar.columns).map((col) => matrices[(Math.floor(col / n) * n + i) * n + (col % n)])),
    );
    const plain = this.componentErrors(scalar);
    return (
      this.componentErrors(weights).reduce((total, error, c) => total + (plain[c] > 0 ? error / plain[c] : 1), 0) /
      plain.length
    );
  }

  private componentErrors(weights: Matrix): number[] {
    const errors = weights.mmul(this.moments).mul(weights).sum("row");
    return range(this.n / 2).map((c) => errors[2 * c] + errors[2 * c + 1]);
  }

  private flat(weights: Matrix): number[] {
    const { n } = this;
    return range(weights.columns / n).flatMap((member) =>
      range(n * n).map((at) => weights.get(Math.floor(at / n), member * n + (at % n)) + 0),
    );
  }
}

/**
 * Follows the intact network's exact errors, and at each step gives each node the matrix weights that minimise its own.
 * The paper's gains are kept. The schedule does not depend on how long the run is.
 */
export function designWeights(scenario: Scenario): DesignedWeights[] {
  const intact = { ...scenario, faults: [] };
  const theory = new ExactErrors(intact);
  const { recursion, moments } = theory;
  const history = new ScriptedHistory({ scenario: intact });
  const nodes = range(scenario.nodes.length);
  const n = 2 * stateSize(scenario.system);
  const settleFrom = lastChange(scenario);
  const schedule: { from: number; value: readonly MatrixWeights[] }[] = [];
  const inForce = nodes.map((): (readonly number[])[] => []);
  let before: TheoryStep | undefined;
  let isSettled = false;

  while (!isSettled && recursion.step < settleFrom + MOST_STEPS_TO_SETTLE) {
    const programs = [recursion.update(history.next()).program];
    moments.apply(programs);
    if (!nodes.every((node) => range(n / 2).every((c) => isInRange(moments.meanSquare(recursion.rowOf(node) + 2 * c)))))
      break;
    let hasChanged = false;
    for (let round = 1; round <= scenario.filter.rounds; round++) {
      const choices = nodes.flatMap((node) => {
        const mix = recursion.scalarMix(node, round);
        if (!mix) return [];
        const neighbourhood = new Neighbourhood(
          moments,
          mix.sources.map((source) => recursion.rowOf(source)),
          mix.weights,
          n,
        );
        const best = neighbourhood.best();
        return [{ node, best, saving: neighbourhood.cost(inForce[node][round - 1]) - neighbourhood.cost(best) }];
      });
      if (
        recursion.step === 1 ||
        choices.reduce((total, { saving }) => total + saving, 0) > WORTH_A_CHANGE * choices.length
      ) {
        for (const { node, best } of choices) inForce[node][round - 1] = best;
        hasChanged = true;
      }
      programs.push(recursion.diffuse(round, (node) => inForce[node][round - 1]));
      moments.apply(programs.slice(-1));
    }
    if (hasChanged) schedule.push({ from: recursion.step, value: inForce.map((rounds) => [...rounds]) });
    const errorRows = nodes.map((node) => recursion.rowOf(node));
    const now = theory.read(errorRows);
    isSettled = recursion.step > settleFrom && !hasChanged && isSteady(before, now, STEADY);
    before = now;
    // A mode that no noise reaches does not show in the errors, but a fault would set it off.
    if (isSettled && !(spectralRadius({ programs, errorRows }, n) < 1)) {
      isSettled = false;
      break;
    }
  }
  const settlingSteps = Math.max(10, (schedule.at(-1)?.from ?? 0) - settleFrom);
  if (!isSettled)
    schedule.push({
      from: recursion.step + Number(schedule.at(-1)?.from === recursion.step),
      value: nodes.map(() => []),
    });

  const neighbours = talkingNeighbours(scenario);
  const diameter = Math.max(...nodes.map((node) => Math.max(...hopsFrom(node, neighbours))));
  // A loss can lengthen the paths, and the word must outlast the longest.
  const alarmPhases = Math.max(2 * diameter, nodes.length) + (scenario.filter.rounds + 1) * settlingSteps;
  return nodes.map((node) => ({
    alarmPhases,
    schedule: schedule.map(({ from, value }) => ({ from, value: value[node] })),
  }));
}
