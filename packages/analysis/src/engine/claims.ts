import { partVariances } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { type Estimates, type LockStepEngine, lockStepEngine, type StepHistory } from "./lock-step.ts";

/** For each node that gives an estimate, a variance for each real part. */
export type Variances = readonly (readonly number[] | undefined)[];

/** For each such node, the covariance between the two parts of the first component, which tilts a position's ellipse. */
export type Tilts = readonly (number | undefined)[];

/** Runs an algorithm on a history, for the variances that its nodes claim. They need not be those of its errors. */
export class Claims {
  private readonly engine: LockStepEngine;
  private variances: (number[] | undefined)[] = [];
  private tilts: (number | undefined)[] = [];

  constructor(scenario: Scenario) {
    this.engine = lockStepEngine(scenario, {
      onBelief: (node, { covariance }) => {
        this.variances[node] = partVariances(covariance);
        this.tilts[node] = covariance[1];
      },
    });
  }

  next(history: StepHistory): { estimates: Estimates; variances: Variances; tilts: Tilts } {
    this.variances = history.pattern.map(() => undefined);
    this.tilts = [];
    return { estimates: this.engine(history), variances: this.variances, tilts: this.tilts };
  }
}
