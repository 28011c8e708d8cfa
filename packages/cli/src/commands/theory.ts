import { appendFileSync, existsSync, statSync } from "node:fs";
import { join } from "node:path";
import {
  observedConditions,
  Prediction,
  type SteadyState,
  type StepConditions,
  type Study,
  studyOf,
  type TheoryStep,
} from "@dackf/analysis";
import { InputError, type WeightRule } from "@dackf/estimation";
import { csvCell, figure } from "@dackf/formats";
import { parseAlgorithms, underAlgorithms } from "@dackf/library/contenders";
import { bundledNames } from "@dackf/library/paths";
import { resultFolder } from "@dackf/library/result-folder";
import { withFilter } from "@dackf/library/with-filter";
import { endingAt, patternTranslator, type Scenario } from "@dackf/protocol";
import { FILES, StoredRun } from "@dackf/runtime/folder";
import { withSquaredUnit } from "@dackf/web/labels";
import { loadAloud } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { Progress } from "../output/progress.ts";
import { print, printJson, remark, table } from "../output/text.ts";
import { surveyAloud } from "../survey.ts";

export interface TheoryFlags extends OverrideFlags {
  readonly out?: string;
  readonly json?: boolean;
}

const ASSUMES_MODEL =
  "This assumes the model. Of the recording it uses only the gaps, so the real errors differ if the readings do not follow the model.";

interface Subject extends Study {
  /** For a run folder: what really happened, as a filter of this kind would have met it. */
  realSteps?(scenario: Scenario): Iterator<StepConditions, void>;
}

interface Result {
  readonly algorithm: string;
  readonly last: TheoryStep;
  readonly steadyState: SteadyState;
}

export async function theory(path: string, flags: TheoryFlags): Promise<void> {
  const algorithms = flags.algorithm === undefined ? undefined : parseAlgorithms(flags.algorithm);
  const isFolder =
    existsSync(path) &&
    statSync(path).isDirectory() &&
    (existsSync(join(path, FILES.scenario)) || !bundledNames().includes(path));
  const subject: Subject = isFolder
    ? fromRun(path, flags)
    : studyOf(await loadAloud(path, { ...flags, algorithm: algorithms?.[0] }));
  const scenarios =
    flags.algorithm === undefined ? [subject.scenario] : underAlgorithms(subject.scenario, algorithms, remark);
  const predictions = scenarios.map((scenario) => new Prediction({ scenario, gaps: subject.gaps }));
  const write = flags.out === undefined ? undefined : tableWriter(resultFolder("", flags.out), subject.scenario);

  const { steps, nodes, recorded } = subject.scenario;
  const progress = new Progress(steps * scenarios.length, "steps");
  let results: Result[];
  try {
    results = scenarios.map((scenario, at) => {
      const real = subject.realSteps?.(scenario);
      const { algorithm } = scenario.filter;
      for (;;) {
        const last = predictions[at].next(real?.next().value ?? undefined);
        write?.(algorithm, last);
        progress.update(at * steps + last.step);
        if (last.step === steps) return { algorithm, last, steadyState: predictions[at].steadyState() };
      }
    });
  } finally {
    progress.stop();
  }

  if (!flags.json)
    return print(
      ...describe(subject.scenario, results),
      ...(flags.out === undefined ? [] : ["", `Results: ${flags.out}`]),
    );
  const named = <Value>(values: readonly (Value | undefined)[], key: (value: Value) => object) =>
    values.flatMap((value, node) => (value ? [{ id: nodes[node].id, ...key(value) }] : []));
  if (recorded) remark(ASSUMES_MODEL);
  printJson({
    steps,
    assumesModel: recorded,
    results: results.map(({ algorithm, last, steadyState }) => ({
      algorithm,
      mse: last.mse,
      nodes: named(last.nodes, (node) => node),
      steadyState: { ...steadyState, nodes: named(steadyState.nodes, (mse) => ({ mse })) },
    })),
  });
}

function fromRun(folder: string, { steps, seed, set, weights }: TheoryFlags): Subject {
  if (seed !== undefined || set) throw new InputError("--seed and --set cannot change a run that has already happened");
  const run = new StoredRun(folder);
  const finished = surveyAloud(run).steps;
  if (finished === 0 || (steps ?? 0) > finished) throw new InputError(`${folder} has only ${finished} finished steps`);
  const last = steps ?? finished;
  const scenario = endingAt(run.scenario, last);
  return {
    scenario: weights ? withFilter(scenario, { weights: weights as WeightRule }) : scenario,
    *realSteps(other) {
      const translate = patternTranslator(run.scenario, other);
      for (const { pattern, readings } of run.steps({ upTo: last }))
        yield observedConditions({ pattern: translate(pattern), readings });
    },
  };
}

function tableWriter(folder: string, { nodes }: Scenario): (algorithm: string, step: TheoryStep) => void {
  const [network, byNode] = ["theory.csv", "theory-by-node.csv"].map((name) => join(folder, name));
  const cells = nodes.map(({ id }) => csvCell(id));
  appendFileSync(network, "algorithm,step,component,mse\n");
  appendFileSync(byNode, "algorithm,step,node,component,mse,meanErrorRe,meanErrorIm\n");
  return (algorithm, { step, mse = [], nodes: errors }) => {
    appendFileSync(network, mse.map((value, c) => `${algorithm},${step},${c + 1},${value}\n`).join(""));
    const rows = errors.flatMap(
      (node, at) =>
        node?.mse.map(
          (value, c) =>
            `${algorithm},${step},${cells[at]},${c + 1},${value},${node.meanError[2 * c]},${node.meanError[2 * c + 1]}\n`,
        ) ?? [],
    );
    appendFileSync(byNode, rows.join(""));
  };
}

function longRun({ kind, step, spectralRadius }: SteadyState): string {
  const radius = spectralRadius === undefined ? "" : `; spectral radius ${figure(spectralRadius)}`;
  return {
    settled: `stable${radius}`,
    averaged: "stable; the steady state is a mean over time, since messages are lost at random",
    unsettled: `bounded, but still changing at step ${step}${radius}`,
    "all-dead": "every node is dead at the end, so there is no steady state",
    unbounded: `UNSTABLE: the error grows without bound${radius}`,
  }[kind];
}

function describe({ name, steps, components, nodes, note, recorded }: Scenario, results: readonly Result[]): string[] {
  const rows = results.flatMap(({ algorithm, last, steadyState }) =>
    components.map((label, c) => {
      const live = last.nodes.flatMap((node, at) =>
        node
          ? [{ id: nodes[at].id, mse: node.mse[c], bias: Math.hypot(node.meanError[2 * c], node.meanError[2 * c + 1]) }]
          : [],
      );
      const worst = live.toSorted((a, b) => b.mse - a.mse).at(0);
      const bias = worst && Math.max(...live.map((node) => node.bias));
      return [
        c === 0 ? algorithm : "",
        withSquaredUnit(label),
        figure(last.mse?.[c]),
        figure(worst?.mse),
        worst?.id ?? "",
        figure(bias),
        figure(steadyState.mse?.[c]),
      ];
    }),
  );
  return [
    `${name}: exact MSE at step ${steps}`,
    "",
    table(
      [["algorithm", "component", "all nodes", "worst", "node", "largest mean error", "steady state"], ...rows],
      [0, 1, 4],
    ),
    "",
    ...results.map(({ algorithm, steadyState }) => `${algorithm}: ${longRun(steadyState)}`),
    ...(recorded ? ["", ASSUMES_MODEL] : []),
    ...(note ? ["", note] : []),
  ];
}
