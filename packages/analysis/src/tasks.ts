import { InputError, RunError } from "@dackf/estimation";
import { centralBound } from "./cramer-rao/central-bound.ts";
import type { Study } from "./history.ts";
import { whyNotLinear } from "./linear/guard.ts";
import { networkTheory } from "./theory/predict.ts";
import type { Settling } from "./theory/steady-state.ts";
import type { ErrorCurve } from "./theory/theory-step.ts";
import { EngineTrials } from "./trials/engine-trials.ts";
import { MonteCarlo } from "./trials/monte-carlo.ts";
import type { TrialSums } from "./trials/totals.ts";
import { type Alteration, settleAltered } from "./weak-points/alterations.ts";

/** A piece of work on one of a list of studies. Tasks and results are plain data, so any thread can do any. */
export type Task = { readonly study: number } & (
  | { readonly kind: "trials"; readonly first: number; readonly count: number }
  | { readonly kind: "theory" }
  | { readonly kind: "bound" }
  | { readonly kind: "settle"; readonly alteration: Alteration }
);

export type TaskResult =
  | { readonly kind: "trials"; readonly sums: TrialSums }
  | { readonly kind: "theory"; readonly mse: ErrorCurve }
  | { readonly kind: "settle"; readonly settling: Settling }
  | { readonly kind: "failed"; readonly reason: string };

/** Does every task, and hands over the results in the tasks' order. */
export type TaskPool = (
  studies: readonly Study[],
  tasks: readonly Task[],
  onResult: (result: TaskResult, task: Task) => void,
) => Promise<void>;

/** One thread's doer of tasks. It keeps the gains of the last study, since a study's tasks come together. */
export function taskDoer(studies: readonly Study[]): (task: Task) => TaskResult {
  let last: { study: number; monteCarlo: MonteCarlo | EngineTrials } | undefined;
  return (task) => {
    const study = studies[task.study];
    try {
      if (task.kind === "theory") return { kind: "theory", mse: networkTheory(study) };
      if (task.kind === "bound")
        return { kind: "theory", mse: Array.from(centralBound({ ...study, track: undefined }), ({ mse }) => mse) };
      if (task.kind === "settle") return { kind: "settle", settling: settleAltered(study.scenario, task.alteration) };
      if (last?.study !== task.study)
        last = {
          study: task.study,
          monteCarlo: whyNotLinear(study.scenario) ? new EngineTrials(study) : new MonteCarlo(study),
        };
      return { kind: "trials", sums: last.monteCarlo.run(task.first, task.count) };
    } catch (error) {
      if (!(error instanceof RunError || error instanceof InputError)) throw error;
      return { kind: "failed", reason: study.where ? `${study.where}, ${error.message}` : error.message };
    }
  };
}
