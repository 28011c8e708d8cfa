import { canRun, endingAt, type Scenario } from "@dackf/protocol";
import { Claims, type Variances } from "./engine/claims.ts";
import type { StepHistory } from "./engine/lock-step.ts";
import { observedConditions } from "./history.ts";
import { obstacleToTheory, Prediction } from "./theory/predict.ts";

export interface ErrorBars {
  /** `exact` is the theory's mean square error. `claimed` is the filter's own covariance, which may be far from that. */
  readonly basis: "exact" | "claimed";
  readonly variances: Variances;
}

/** The best that can be said of how far each estimate of a run is off, step by step. */
export class RunErrorBars {
  /** Why some or all are not exact. */
  readonly whyNotExact?: string;
  private readonly prediction?: Prediction;
  private readonly claims?: Claims;
  private readonly lastExactStep: number = 0;

  constructor(scenario: Scenario) {
    // The theory holds until a sensor first sticks.
    const stuckAt = scenario.faults.find(({ kind }) => kind === "stick")?.at ?? scenario.steps + 1;
    const before = endingAt(scenario, stuckAt - 1);
    const obstacle = obstacleToTheory(before);
    if (!obstacle) {
      this.prediction = new Prediction({ scenario: before });
      this.lastExactStep = before.steps;
    }
    this.whyNotExact = obstacle ?? obstacleToTheory(scenario);
    if (this.whyNotExact && canRun(scenario)) this.claims = new Claims(scenario);
  }

  /** Gives nothing where only a plug-in that is not loaded could tell. */
  next(history: StepHistory): ErrorBars | undefined {
    const claimed = this.claims?.next(history).variances;
    if (!this.prediction || history.step > this.lastExactStep)
      return claimed && { basis: "claimed", variances: claimed };
    const { nodes } = this.prediction.next(observedConditions(history));
    return { basis: "exact", variances: nodes.map((node) => node?.byPart) };
  }
}
