import { builtInNamed } from "@dackf/algorithms";
import {
  Bound,
  obstacleToBound,
  Prediction,
  ScriptedHistory,
  type SteadyState,
  type TheoryStep,
  whyNoTheory,
} from "@dackf/analysis";
import { hasNonlinearSensors, range } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import { resultFolder } from "../result-folder.ts";
import { type CramerRao, cramerRaoOf } from "./cramer-rao.ts";
import type { Subject } from "./subject.ts";
import { tableWriter, writeBound } from "./tables.ts";

export type { CramerRao } from "./cramer-rao.ts";
export { isRunFolder, type Subject, subjectOfRun } from "./subject.ts";

export interface TheoryResult {
  readonly algorithm: string;
  readonly last: TheoryStep;
  readonly steadyState: SteadyState;
}

export interface TheoryRequest {
  /** The subject under each algorithm. */
  readonly scenarios: readonly Scenario[];
  /** The folder for the tables, if they are wanted. */
  readonly out?: string;
  onRemark(remark: string): void;
  onProgress?(share: number): void;
}

export interface PredictedErrors {
  readonly results: readonly TheoryResult[];
  /** Where an algorithm aims at the bound: the least MSE of each component at the last step. */
  readonly bound?: readonly number[];
  /** The report that draws the bound. */
  readonly report?: string;
  /** Under nonlinear sensors. Every result, and `bound`, then holds this. */
  readonly cramerRao?: CramerRao;
}

/** Works out each algorithm's exact errors, step by step and then in the long run. */
export async function predictErrors(subject: Subject, request: TheoryRequest): Promise<PredictedErrors> {
  if (hasNonlinearSensors(subject.scenario.system)) return boundErrors(subject, request);
  const { scenarios, out, onProgress } = request;
  const predictions = scenarios.map((scenario) => new Prediction({ scenario, gaps: subject.gaps }));
  const folder = out === undefined ? undefined : resultFolder("", out);
  const write = folder && tableWriter(folder, subject.scenario);
  const { steps } = subject.scenario;
  const bound = boundOf(subject, request);
  const curves = new Map<string, TheoryStep["mse"][]>();
  const results = scenarios.map((scenario, at) => {
    const real = subject.realSteps?.(scenario);
    const { algorithm } = scenario.filter;
    if (bound) curves.set(algorithm, []);
    for (;;) {
      const last = predictions[at].next(real?.next().value ?? undefined);
      if (write) write(algorithm, last);
      curves.get(algorithm)?.push(last.mse);
      onProgress?.((at + last.step / steps) / scenarios.length);
      if (last.step === steps) return { algorithm, last, steadyState: predictions[at].steadyState() };
    }
  });
  if (!bound || !folder) return { results, bound: bound?.at(-1) };
  writeBound(folder, bound);
  const { theoryReport, writeReport } = await import("@dackf/web");
  return { results, bound: bound.at(-1), report: writeReport(folder, theoryReport(subject.scenario, curves, bound)) };
}

async function boundErrors(subject: Subject, { scenarios, out, onProgress }: TheoryRequest): Promise<PredictedErrors> {
  const cramerRao = cramerRaoOf(subject, onProgress);
  const { steps, steadyState, remarks } = cramerRao;
  const last = steps[steps.length - 1];
  const results = scenarios.map(({ filter: { algorithm } }) => ({ algorithm, last, steadyState }));
  const predicted = { results, bound: last.mse, cramerRao };
  if (out === undefined) return predicted;
  const folder = resultFolder("", out);
  const write = tableWriter(folder, subject.scenario);
  for (const { algorithm } of results) for (const step of steps) write(algorithm, step);
  const curve = steps.map(({ mse }) => mse);
  writeBound(folder, curve);
  const { cramerRaoReport, writeReport } = await import("@dackf/web");
  return { ...predicted, report: writeReport(folder, cramerRaoReport(subject.scenario, curve, remarks)) };
}

function boundOf(subject: Subject, { scenarios, onRemark }: TheoryRequest): TheoryStep["mse"][] | undefined {
  const scenario = scenarios.find(({ filter }) => builtInNamed(filter.algorithm)?.hasExactCovariance);
  if (!scenario) return undefined;
  const obstacle = obstacleToBound(scenario);
  if (obstacle) {
    onRemark(`The bound is left out: ${obstacle}.`);
    return undefined;
  }
  const bound = new Bound(scenario);
  const real = subject.realSteps?.(scenario);
  const scripted = new ScriptedHistory({ scenario, gaps: subject.gaps });
  return range(scenario.steps).map(() => bound.next(real?.next().value ?? scripted.next()));
}

/** Those that only a group such as `field` brought in are left out if they have no theory. A bound holds for any. */
export function withTheory(
  scenarios: readonly Scenario[],
  named: readonly string[] = [],
  onRemark: (remark: string) => void,
): Scenario[] {
  const lacking = scenarios.filter(
    (scenario) =>
      !hasNonlinearSensors(scenario.system) && whyNoTheory(scenario) && !named.includes(scenario.filter.algorithm),
  );
  if (lacking.length > 0)
    onRemark(
      `These have no exact theory here, and are left out: ${lacking.map(({ filter }) => filter.algorithm).join(", ")}. Use \`dackf compare\`.`,
    );
  return scenarios.filter((scenario) => !lacking.includes(scenario));
}
