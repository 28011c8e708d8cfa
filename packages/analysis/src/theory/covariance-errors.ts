import { byComponent, OverflowError, stateSize } from "@dackf/estimation";
import { isLie, type Scenario } from "@dackf/protocol";
import { Claims } from "../engine/claims.ts";
import { type LockStepEngine, lockStepEngine } from "../engine/lock-step.ts";
import type { StepConditions } from "../history.ts";
import { type NodeTheory, type Theory, type TheoryStep, theoryStepOf } from "./theory-step.ts";

/** The exact errors of a Kalman filter on whatever has reached it: its own covariance, which no reading's value changes. */
export class CovarianceErrors implements Theory {
  step = 0;
  private readonly claims: Claims;
  /** The filter is linear in its readings, so a bias moves its estimate by as much as it moves this one's. */
  private readonly biased?: LockStepEngine;

  constructor(private readonly scenario: Scenario) {
    this.claims = new Claims(scenario);
    if (scenario.faults.some(isLie)) this.biased = lockStepEngine(scenario);
  }

  next({ pattern, readings }: StepConditions): TheoryStep {
    const step = ++this.step;
    try {
      const { estimates, variances } = this.claims.next({ step, pattern, readings: readings.map((bias) => bias * 0) });
      const moved = this.biased?.({ step, pattern, readings }) ?? estimates;
      return theoryStepOf(
        step,
        variances.map(
          (own, node) => own && errorsOf(own, (at) => (estimates[node]?.[at] ?? 0) - (moved[node]?.[at] ?? 0)),
        ),
      );
    } catch (error) {
      if (!(error instanceof OverflowError)) throw error;
      const endless = new Array<number>(2 * stateSize(this.scenario.system)).fill(Number.POSITIVE_INFINITY);
      return theoryStepOf(
        step,
        pattern.map(() => errorsOf(endless, () => 0)),
      );
    }
  }
}

function errorsOf(variances: readonly number[], meanErrorAt: (part: number) => number): NodeTheory {
  const meanError = variances.map((_, at) => meanErrorAt(at));
  const byPart = variances.map((variance, at) => variance + meanError[at] ** 2);
  return { mse: byComponent(byPart), byPart, meanError };
}
