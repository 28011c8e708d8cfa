import { CRAMER_RAO, Prediction, runLeague, type Study, studyOf } from "@dackf/analysis";
import { hasNonlinearSensors, range } from "@dackf/estimation";
import { loadPlugins } from "@dackf/runtime/plugins";
import { parseAlgorithms, underAlgorithms } from "../contenders.ts";
import { cramerRaoOf } from "../theory/cramer-rao.ts";
import { withThreads } from "../threads/thread-pool.ts";
import { expectKeys, expectWhole, toVector } from "./convert.ts";
import { topologyOf } from "./loaded.ts";
import type { Scenario } from "./scenarios.ts";
import type { Algorithm, Measured, Vector } from "./types.ts";

export interface TheoryStep {
  readonly step: number;
  /** For each component, the mean over live nodes. Absent if none is live. */
  readonly mse?: readonly number[];
  /** By id, for the live nodes. The error is truth − estimate. */
  readonly nodes: ReadonlyMap<string, { readonly mse: readonly number[]; readonly meanError: Vector }>;
}

export interface Theory {
  /**
   * Present under nonlinear sensors. Every MSE is then the posterior Cramér–Rao bound of a central filter, whatever the
   * algorithm, and the mean errors are NaN. `steadyState` is its mean over the last quarter, and says nothing of stability.
   */
  readonly basis?: "cramer-rao";
  /** What to know when judging that bound. */
  readonly remarks?: readonly string[];
  /** True for a recording. The errors are then those that the model implies, and the readings may not follow it. */
  readonly assumesModel: boolean;
  readonly steps: readonly TheoryStep[];
  /** Where the error goes if the model and the faults stay as they are at the last step. */
  readonly steadyState: {
    readonly kind: "settled" | "averaged" | "unsettled" | "unbounded" | "all-dead";
    readonly stable: boolean;
    readonly mse?: readonly number[];
    readonly spectralRadius?: number;
  };
}

/** The exact errors of a scenario under its scripted faults, or under nonlinear sensors a bound on them. */
export function theory(scenario: Scenario): Theory {
  const study = studyOf(topologyOf(scenario));
  const bound = hasNonlinearSensors(study.scenario.system) ? cramerRaoOf(study) : undefined;
  const { steps, steadyState } = bound ?? exactErrorsOf(study);
  const { kind, stable, mse, spectralRadius } = steadyState;
  return {
    ...(bound && { basis: CRAMER_RAO, remarks: bound.remarks }),
    assumesModel: study.scenario.recorded,
    steps: steps.map((each) => ({
      step: each.step,
      mse: each.mse,
      nodes: new Map(
        each.nodes.flatMap((node, at) =>
          node ? [[scenario.nodes[at], { mse: node.mse, meanError: toVector(node.meanError) }]] : [],
        ),
      ),
    })),
    steadyState: { kind, stable, mse, spectralRadius },
  };
}

function exactErrorsOf(study: Study) {
  const prediction = new Prediction(study);
  return { steps: range(study.scenario.steps).map(() => prediction.next()), steadyState: prediction.steadyState() };
}

export interface CompareOptions {
  /** `field` stands for the known filters. Default: all of the paper's that can run, then the scenario's own and those of `plugins`. */
  readonly algorithms?: readonly Algorithm[];
  /** The files of your own algorithms. */
  readonly plugins?: readonly string[];
  /** Default: 1000. */
  readonly trials?: number;
  /** Default: every core. The result does not depend on it. */
  readonly threads?: number;
}

export interface Comparison {
  readonly algorithm: Algorithm;
  /** For each step and component, the MSE averaged over live nodes. A step with no live node has none. */
  readonly mse: readonly (readonly Measured[] | undefined)[];
  /** For each component, over the last quarter of the steps. */
  readonly settled: readonly Measured[];
  /** Present under nonlinear sensors, where `theory` and `settledTheory` are the posterior Cramér–Rao bound of a central filter. */
  readonly basis?: "cramer-rao";
  /** Under nonlinear sensors, how many trials lost the track. They are in no other figure, so `settled` is empty if all did. */
  readonly lost?: number;
  /** The exact values of `mse` and `settled`. Absent where there is no theory. */
  readonly theory?: readonly (readonly number[] | undefined)[];
  readonly settledTheory?: readonly number[];
  /** The first component's settled MSE over the central filter's. Absent if that filter would cost too much. */
  readonly ratio?: Measured;
  /** The settled mean of eᵀP⁻¹e over P's rank, which is 1 if the filter's covariance P is that of its error e. */
  readonly nees?: Measured;
  readonly honesty?: "honest" | "cautious" | "overconfident";
  /** The numbers that a link carries one way in a step, without headers. */
  readonly numbers: number;
}

/** Monte Carlo trials of several algorithms on the same noise. */
export async function compare(scenario: Scenario, options: CompareOptions = {}): Promise<Comparison[]> {
  expectKeys("the options", options, ["algorithms", "plugins", "trials", "threads"]);
  const { algorithms, trials = 1000, threads } = options;
  expectWhole("trials", trials, 2);
  expectWhole("threads", threads, 1);
  const study = studyOf(topologyOf(scenario));
  const loaded = (await loadPlugins(options.plugins)).flatMap((plugin) => plugin.algorithms.map(({ name }) => name));
  const own = new Set([...(study.scenario.filter.shape ? [scenario.algorithm] : []), ...loaded]);
  const listed = underAlgorithms(study.scenario, algorithms && parseAlgorithms(algorithms.join()), () => {});
  const unlisted = algorithms ? [] : [...own].filter((name) => !listed.some(({ filter }) => filter.algorithm === name));
  const variants = [...listed, ...underAlgorithms(study.scenario, unlisted, () => {})];
  const contenders = variants.map((variant) => [{ ...study, scenario: variant }]);
  const [outcomes] = await withThreads({ threads }, (pool) => runLeague([contenders], trials, pool));
  return outcomes.map(
    ({
      scenario: { filter },
      mse,
      settled,
      theory: exact,
      settledTheory,
      ratio,
      nees,
      honesty,
      numbers,
      basis,
      lost,
    }) => ({
      algorithm: filter.algorithm,
      mse,
      settled,
      theory: exact,
      settledTheory,
      ratio,
      nees,
      honesty,
      numbers,
      ...(basis && { basis, lost: lost?.count }),
    }),
  );
}
