import { stateSize } from "@dackf/estimation";
import { type Scenario, type StepRecord, squaredError } from "@dackf/protocol";
import { observedConditions } from "../history.ts";
import { stepCost } from "../linear/step-cost.ts";
import { measure } from "../statistics.ts";
import { CoastingErrors } from "../theory/coasting.ts";
import { theoryStepWork } from "../theory/predict.ts";
import type { TheoryStep } from "../theory/theory-step.ts";
import { TrialSet } from "./trial-set.ts";
import { type TrialStep, trialStep } from "./trial-step.ts";

/** With the run itself that makes 200, of which the lowest five and the highest five are rejected. */
const PEERS = 199;
const REJECTED_AT_EACH_END = 5;
const VERDICT_LEVEL = 1 - (2 * REJECTED_AT_EACH_END) / (PEERS + 1);

const LEAST_STEPS = 20;
const LEAST_FREEDOM = 10;
/** An expected error this far below the first truth is zero but for rounding, and a ratio to it means nothing. */
const NEGLIGIBLE = 1e-26;
/** The square of a few roundings of a double. */
const ROUNDING = 1e-30;

export interface Verdict {
  readonly outcome: "fits" | "too-large" | "too-small" | "cannot-tell";
  /** The run's network MSE over the theory's, averaged over steps and components. */
  readonly ratio: number;
  /** The ratios that a correct run has, at the stated level. */
  readonly range: readonly [number, number];
  readonly level: number;
  /** How many independent squared normals the ratio is worth, given the errors' correlation. */
  readonly degreesOfFreedom: number;
  /** The theory expects no error at all, or the state has grown so large that rounding exceeds the error. */
  readonly caveat?: "no-error" | "rounding";
}

export function fitTestWork(scenario: Scenario): number {
  return scenario.steps * (theoryStepWork(scenario) + 2 * PEERS * stepCost(scenario).trial);
}

/**
 * Tests whether a run's errors fit the theory of sound sensors under its real failures. It ranks the run among
 * simulated ones with the same failures, so its level is exact, however errors are correlated in time and between nodes.
 */
export class FitTest {
  private readonly theory: CoastingErrors;
  private readonly peers: TrialSet;
  private readonly size: number;
  private readonly peerScores = new Float64Array(PEERS);
  private readonly firstSizes: number[] = [];
  private peerStep?: TrialStep;
  private isSwamped = false;
  private score = 0;
  private terms = 0;
  private steps = 0;

  constructor(scenario: Scenario) {
    const sound = { ...scenario, faults: [] };
    this.size = stateSize(scenario.system);
    this.theory = new CoastingErrors(sound);
    // Trial 0 is the run itself.
    this.peers = new TrialSet(this.theory.exact.recursion.start(), this.size, {
      seed: scenario.seed,
      first: 1,
      count: PEERS,
    });
  }

  /** Takes the run's next step, and returns what the theory expects of it. */
  add(record: StepRecord): TheoryStep {
    const { theory, peers, size } = this;
    const expected = theory.next(observedConditions(record));
    if (theory.last && theory.last.programs !== this.peerStep?.programs) this.peerStep = trialStep(theory.last, size);
    if (this.peerStep) peers.advance(this.peerStep);
    const { truth } = record;
    const estimates = record.estimates.filter((estimate) => estimate !== undefined);
    if (!truth || !expected.mse) return expected;
    this.steps++;
    expected.mse.forEach((mse, c) => {
      const size = truth[2 * c] ** 2 + truth[2 * c + 1] ** 2;
      this.firstSizes[c] ??= size;
      if (!(mse > NEGLIGIBLE * this.firstSizes[c])) return;
      this.isSwamped ||= ROUNDING * size > mse;
      this.terms++;
      this.score +=
        estimates.reduce((total, estimate) => total + squaredError(truth, estimate, c), 0) / estimates.length / mse;
      for (let peer = 0; peer < PEERS; peer++) this.peerScores[peer] += peers.squares[c * peers.capacity + peer] / mse;
    });
    return expected;
  }

  verdict(): Verdict {
    const terms = Math.max(1, this.terms);
    const ratios = Array.from(this.peerScores, (score) => score / terms).sort((a, b) => a - b);
    const ratio = this.score / terms;
    const range = [ratios[REJECTED_AT_EACH_END - 1], ratios[PEERS - REJECTED_AT_EACH_END]] as const;
    const variance = PEERS * measure(ratios).stderr ** 2;
    const degreesOfFreedom = variance > 0 ? 2 / variance : 0;
    const judged = ratio > range[1] ? "too-large" : ratio < range[0] ? "too-small" : "fits";
    const canTell = this.steps >= LEAST_STEPS && degreesOfFreedom >= LEAST_FREEDOM && !Number.isNaN(ratio);
    const outcome = canTell ? judged : "cannot-tell";
    const caveat = this.terms === 0 && this.steps > 0 ? "no-error" : this.isSwamped ? "rounding" : undefined;
    return { outcome, ratio, range, level: VERDICT_LEVEL, degreesOfFreedom, caveat };
  }
}
