import { CRAMER_RAO, type SteadyState, studyOf } from "@dackf/analysis";
import { InputError } from "@dackf/estimation";
import { figure } from "@dackf/formats";
import { openContenders, parseAlgorithms, underAlgorithms } from "@dackf/library/contenders";
import {
  type CramerRao,
  isRunFolder,
  type PredictedErrors,
  predictErrors,
  type Subject,
  subjectOfRun,
  withTheory,
} from "@dackf/library/theory";
import type { Scenario } from "@dackf/protocol";
import { BOUND_NOTE, withSquaredUnit } from "@dackf/web/labels";
import { loadAloud, overridesOf, remarkOn } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { print, printJson, remark, table } from "../output/text.ts";
import { withProgress } from "../output/with-progress.ts";

export interface TheoryFlags extends OverrideFlags {
  readonly out?: string;
  readonly json?: boolean;
}

const ASSUMES_MODEL =
  "This assumes the model. Of the recording it uses only the gaps, so the real errors differ if the readings do not follow the model.";

/** The subject, and the same under each algorithm that was asked for. */
async function open(path: string, flags: TheoryFlags): Promise<{ subject: Subject; scenarios: Scenario[] }> {
  const isRun = isRunFolder(path);
  if (isRun && (flags.seed !== undefined || flags.set))
    throw new InputError("--seed and --set cannot change a run that has already happened");
  if (flags.algorithm === undefined) {
    const subject = isRun ? subjectOfRun(path, flags, remark) : studyOf(await loadAloud(path, flags));
    return { subject, scenarios: [subject.scenario] };
  }
  const algorithms = parseAlgorithms(flags.algorithm);
  if (isRun) {
    const subject = subjectOfRun(path, flags, remark);
    return {
      subject,
      scenarios: withTheory(underAlgorithms(subject.scenario, algorithms, remark), algorithms, remark),
    };
  }
  const overrides = overridesOf({ ...flags, algorithm: undefined });
  const { topology, scenarios } = await openContenders(path, overrides, { algorithms }, remark);
  remarkOn(topology);
  return { subject: studyOf(topology), scenarios: withTheory(scenarios, algorithms, remark) };
}

export async function theory(path: string, flags: TheoryFlags): Promise<void> {
  const { subject, scenarios } = await open(path, flags);
  const predicted = await withProgress((onProgress) =>
    predictErrors(subject, { ...flags, scenarios, onRemark: remark, onProgress }),
  );
  const { results, bound, report, cramerRao } = predicted;
  const { steps, nodes, recorded } = subject.scenario;

  if (!flags.json)
    return print(
      ...(cramerRao ? describeBound(subject.scenario, cramerRao) : describe(subject.scenario, predicted)),
      ...(flags.out === undefined ? [] : ["", ...(report ? [`Report: ${report}`] : []), `Results: ${flags.out}`]),
    );
  const named = <Value>(values: readonly (Value | undefined)[], key: (value: Value) => object) =>
    values.flatMap((value, node) => (value ? [{ id: nodes[node].id, ...key(value) }] : []));
  for (const text of cramerRao ? [BOUND_NOTE, ...cramerRao.remarks] : recorded ? [ASSUMES_MODEL] : []) remark(text);
  printJson({
    steps,
    assumesModel: recorded,
    ...(cramerRao && { basis: CRAMER_RAO, afterStart: cramerRao.afterStart, remarks: cramerRao.remarks }),
    bound,
    results: results.map(({ algorithm, last, steadyState }) => ({
      algorithm,
      mse: last.mse,
      nodes: named(last.nodes, ({ mse, meanError }) => ({ mse, meanError })),
      steadyState: { ...steadyState, nodes: named(steadyState.nodes, (mse) => ({ mse })) },
    })),
  });
}

function describeBound(
  { name, components, note }: Scenario,
  { steps, steadyState, afterStart, remarks }: CramerRao,
): string[] {
  const last = steps.findLast(({ mse }) => mse) ?? steps[steps.length - 1];
  const rows = components.map((label, c) => [
    withSquaredUnit(label),
    ...[last.mse, steadyState.mse, afterStart].map((mse) => figure(mse?.[c])),
  ]);
  return [
    `${name}: a lower bound on the MSE, for any algorithm`,
    "",
    table([["component", `at step ${last.step}`, "last quarter", "last three quarters"], ...rows], [0]),
    "",
    BOUND_NOTE,
    "A moving target has no steady state, so means over the steps are shown. `dackf compare` measures each algorithm against the bound.",
    ...remarks,
    ...(note ? ["", note] : []),
  ];
}

function longRun({ kind, step, spectralRadius }: SteadyState): string {
  const radius =
    spectralRadius === undefined
      ? ""
      : `; spectral radius ${figure(spectralRadius)}, which is the share of an old error that is left after a step`;
  return {
    settled: `stable${radius}`,
    averaged: "stable; the steady state is a mean over time, since messages are lost at random",
    unsettled: `bounded, but still changing at step ${step}${radius}`,
    "all-dead": "every node is dead at the end, so there is no steady state",
    unbounded: `UNSTABLE: the error grows without bound${radius}`,
  }[kind];
}

function describe(
  { name, steps, components, nodes, note, recorded }: Scenario,
  { results, bound }: PredictedErrors,
): string[] {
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
  for (const [c, mse] of bound?.entries() ?? [])
    rows.push([c === 0 ? "the bound" : "", withSquaredUnit(components[c]), figure(mse), "", "", "", ""]);
  return [
    `${name}: exact MSE at step ${steps}`,
    "",
    table(
      [["algorithm", "component", "all nodes", "worst", "node", "largest mean error", "steady state"], ...rows],
      [0, 1, 4],
    ),
    "",
    ...results.map(({ algorithm, steadyState }) => `${algorithm}: ${longRun(steadyState)}`),
    ...(bound
      ? ["The bound is the least error that any filter can have with as many messages in a step. --out draws it."]
      : []),
    ...(recorded ? ["", ASSUMES_MODEL] : []),
    ...(note ? ["", note] : []),
  ];
}
