import { InputError, isInRange, OverflowError, stateSize } from "@dackf/estimation";
import { hasReported, isLie, lastPhaseOf, type Pattern, type Scenario } from "@dackf/protocol";
import { engineStepWork } from "../engine/step-work.ts";
import { ScriptedHistory, type StepConditions, type Study } from "../history.ts";
import { whyNoTheory, whyNotLinear } from "../linear/guard.ts";
import { stepCost } from "../linear/step-cost.ts";
import { CoastingErrors } from "./coasting.ts";
import { CovarianceErrors } from "./covariance-errors.ts";
import { ExactErrors } from "./exact-errors.ts";
import { findSteadyState, type SteadyState } from "./steady-state.ts";
import type { ErrorCurve, Theory, TheoryStep } from "./theory-step.ts";

const THEORY_LIMITS = {
  /** Nodes times real state components. The theory holds two matrices of its square. */
  rows: 4000,
  /** Multiplications, of which a core does some five thousand million a second. */
  work: 3e11,
};

/** Each step costs this much on top, for the gains, whatever the size of the network. */
const WORK_FOR_EACH_NODE = 30_000;
const SETTLING_WORK = 5e10;

export function theoryStepWork(scenario: Scenario): number {
  if (whyNotLinear(scenario)) return engineStepWork(scenario);
  return stepCost(scenario).theory + WORK_FOR_EACH_NODE * scenario.nodes.length;
}

/** Why there is no theory for a scenario, if there is none. */
export function obstacleToTheory(scenario: Scenario, mostWork = THEORY_LIMITS.work): string | undefined {
  const unfit = whyNoTheory(scenario);
  if (unfit) return unfit;
  const stuck = scenario.faults.find((fault) => fault.kind === "stick");
  if (stuck && "node" in stuck) {
    return `the sensor of node ${scenario.nodes[stuck.node].id} sticks at step ${stuck.at}, so its errors are no longer independent from step to step, as the theory needs them to be`;
  }
  const { rows } = stepCost(scenario);
  const size = `${scenario.nodes.length} nodes with a state of size ${stateSize(scenario.system)}`;
  if (rows > THEORY_LIMITS.rows && !whyNotLinear(scenario))
    return `${size} are too many for the theory: the number of nodes times that size is limited to about ${THEORY_LIMITS.rows / 2}`;
  const mostSteps = Math.floor(mostWork / theoryStepWork(scenario));
  return scenario.steps > mostSteps
    ? `the theory of ${size} is limited to ${mostSteps} steps, and this has ${scenario.steps}`
    : undefined;
}

/** For a scenario to which `obstacleToTheory` finds none. */
function theoryOf(scenario: Scenario): Theory {
  return whyNotLinear(scenario) ? new CovarianceErrors(scenario) : new ExactErrors(scenario);
}

/** The theory of a run's sensors as if they were sound, unless it has none or would take more than `mostWork`. */
export function soundTheory(scenario: Scenario, mostWork: number): Theory | undefined {
  const sound = { ...scenario, faults: scenario.faults.filter((fault) => !isLie(fault)) };
  if (obstacleToTheory(sound, mostWork)) return undefined;
  return whyNotLinear(sound) ? theoryOf(sound) : new CoastingErrors(sound);
}

/** The exact errors of one algorithm, step by step, and then in the long run. */
export class Prediction {
  private readonly theory: Theory;
  private readonly history: ScriptedHistory;
  private realPattern?: Pattern;

  constructor(private readonly study: Study) {
    const obstacle = obstacleToTheory(study.scenario);
    if (obstacle) throw new InputError(`${obstacle}. Use \`dackf compare\``);
    this.theory = theoryOf(study.scenario);
    this.history = new ScriptedHistory(study);
  }

  /** The next step: under the script, or under what really happened in a run. The script still gives the sensors' biases. */
  next(real?: StepConditions): TheoryStep {
    const scripted = this.history.next();
    this.realPattern = real?.pattern;
    const result = this.theory.next(
      real ? { ...real, readings: real.readings.map((zero, row) => zero + (scripted.readings[row] || 0)) } : scripted,
    );
    if (result.mse && !result.mse.every(isInRange))
      throw new OverflowError(result.step, `the error of ${this.study.scenario.filter.algorithm}`);
    return result;
  }

  /** Where the errors go if the model and the faults stay as they are at the last step. */
  steadyState(tolerance = 1e-9): SteadyState {
    while (this.theory.step < this.study.scenario.steps) this.next();
    const { theory, history, realPattern } = this;
    const { scenario } = this.study;
    const attending = realPattern?.map((part) => hasReported(part, lastPhaseOf(scenario.filter)));
    const next = () => history.next(attending?.map((isLive) => (isLive ? theory.step : undefined)));
    const mostSteps = Math.max(50, Math.min(10_000, Math.floor(SETTLING_WORK / theoryStepWork(scenario))));
    const { isRandom } = history;
    const { schedule = [], alarmPhases = 0 } = scenario.designedWeights?.[0] ?? {};
    const notBefore = Math.max(
      schedule.at(-1)?.from ?? 0,
      theory.step + (scenario.faults.length > 0 || realPattern ? alarmPhases : 0) + (scenario.filter.shape?.reach ?? 0),
    );
    return findSteadyState(theory, next, { isRandom, mostSteps, tolerance, notBefore }, scenario.system);
  }
}

/** The mean over live nodes of the exact MSE, for each step and component. A step with no live node has none. */
export function networkTheory(study: Study): ErrorCurve {
  const prediction = new Prediction(study);
  return Array.from({ length: study.scenario.steps }, () => prediction.next().mse);
}
