import {
  afterStart,
  centralBound,
  firstSettledStep,
  judgedOf,
  meanOf,
  type SteadyState,
  type TheoryStep,
  trackCount,
} from "@dackf/analysis";
import { NO_TRUTH, remarksOnBound } from "../bound-remarks.ts";
import type { Subject } from "./subject.ts";

/** What takes the theory's place under nonlinear sensors. It is the same for every algorithm. */
export interface CramerRao {
  readonly steps: readonly TheoryStep[];
  /** The mean over the last quarter of the steps. */
  readonly steadyState: SteadyState;
  /** Each component's mean over the last three quarters. */
  readonly afterStart?: readonly number[];
  readonly remarks: readonly string[];
}

export function cramerRaoOf(subject: Subject, onProgress?: (share: number) => void): CramerRao {
  const { scenario, track } = subject;
  const remarks = [...remarksOnBound(subject, trackCount(subject)), ...(scenario.recorded && !track ? [NO_TRUTH] : [])];
  const steps = Array.from(centralBound(subject, subject.realSteps?.(scenario)), (each) => {
    onProgress?.(each.step / scenario.steps);
    return each;
  });
  return {
    steps,
    steadyState: settledBound(subject, steps),
    afterStart: meanOf(afterStart(judgedOf(subject, steps)).map(({ mse }) => mse)),
    remarks,
  };
}

/** A moving target has no steady state, so the mean over the last quarter of the judged steps stands in. */
function settledBound(subject: Subject, steps: readonly TheoryStep[]): SteadyState {
  const judged = judgedOf(subject, steps);
  const settled = judged.slice(firstSettledStep(judged.length) - 1);
  const mse = meanOf(settled.map((each) => each.mse));
  const nodes = subject.scenario.nodes.map((_, node) => meanOf(settled.map((each) => each.nodes[node]?.mse)));
  return { kind: mse ? "averaged" : "all-dead", step: steps.length, mse, nodes, stable: true };
}
