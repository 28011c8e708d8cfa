import { join } from "node:path";
import { type Outcome, runTrials, type Study, studyOf } from "@dackf/analysis";
import { InputError } from "@dackf/estimation";
import { csvText } from "@dackf/formats";
import { writeWhole } from "@dackf/runtime/folder";
import { loadTopology } from "@dackf/topology";
import type { OutcomeGroup } from "@dackf/web";
import { withSquaredUnit } from "@dackf/web/labels";
import { parseAlgorithms, underAlgorithms } from "../contenders.ts";
import { loadAloud, overridesOf } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { resultFolder } from "../output/result-folder.ts";
import { figure, print, printJson, remark, table } from "../output/text.ts";
import { findTopology } from "../paths.ts";
import { parseSweep, type Sweep } from "../sweep.ts";
import { withProgress } from "../threads/with-progress.ts";

export interface CompareFlags extends OverrideFlags {
  readonly trials: number;
  readonly sweep?: string;
  readonly histories: number;
  readonly threads?: number;
  readonly out?: string;
  readonly report: boolean;
  readonly json?: boolean;
}

export async function compare(file: string, flags: CompareFlags): Promise<void> {
  if (flags.histories > flags.trials) throw new InputError("--histories cannot be more than --trials");
  const sweep = flags.sweep === undefined ? undefined : parseSweep(flags.sweep);
  if (sweep?.key === "filter.algorithm") throw new InputError("to vary the algorithm, list them with --algorithm");
  const remarks = new Set<string>();
  const { groups, folder } = await withProgress(flags.threads, async (pool) => {
    const lineUps = await lineUp(file, flags, sweep, remarks);
    const claimed = flags.out === undefined ? undefined : resultFolder("", flags.out);
    const outcomes = await runTrials(
      lineUps.flatMap(({ contenders }) => contenders),
      flags.trials,
      pool.run,
    );
    return {
      folder: claimed ?? resultFolder(`${outcomes[0].scenario.name}-compare`),
      groups: lineUps.map(({ value, contenders }) => ({ value, outcomes: outcomes.splice(0, contenders.length) })),
    };
  });
  for (const { whyNoTheory } of groups.flatMap(({ outcomes }) => outcomes))
    if (whyNoTheory) remarks.add(`The theory is left out: ${whyNoTheory}.`);
  for (const text of remarks) remark(text);

  writeTables(folder, groups, sweep);
  const web = flags.report ? await import("@dackf/web") : undefined;
  const report = web?.writeReport(folder, web.comparisonReport(groups, sweep?.key, [...remarks]));
  if (flags.json) {
    const results = groups.flatMap(({ value, outcomes }) =>
      outcomes.map(({ scenario, settled, settledTheory }) => ({
        value,
        algorithm: scenario.filter.algorithm,
        mse: settled.map(({ mean }) => mean),
        stderr: settled.map(({ stderr }) => stderr),
        theory: settledTheory,
      })),
    );
    printJson({ trials: flags.trials, sweep: sweep?.key, results, remarks: [...remarks], folder });
  } else print(...describe(groups, sweep), ...(report ? [`Report: ${report}`] : []), `Results: ${folder}`);
}

/** For each value of the sweep, each algorithm's studies: one for each fault history. */
async function lineUp(file: string, flags: CompareFlags, sweep: Sweep | undefined, remarks: Set<string>) {
  const algorithms = parseAlgorithms(flags.algorithm ?? "all");
  const first = { ...flags, algorithm: algorithms?.[0] ?? "d-ackf" };
  const base = await loadAloud(file, first);
  if (base.recording)
    remarks.add("The trials draw their readings from the model. They keep only the recording's gaps.");
  const lineUps: { value?: number | string; contenders: Study[][] }[] = [];
  for (const value of sweep?.values ?? [undefined]) {
    const overrides = { ...overridesOf(first), ...(sweep && { [sweep.key]: value }) };
    const topology = sweep ? await loadTopology(findTopology(file), overrides) : base;
    const contenders: Study[][] = [];
    for (let history = 0; history < flags.histories; history++) {
      const { scenario, gaps } = studyOf(
        history === 0
          ? topology
          : await loadTopology(findTopology(file), { ...overrides, seed: topology.scenario.seed + history }),
      );
      underAlgorithms(scenario, algorithms, (text) => remarks.add(text)).forEach((variant, at) => {
        contenders[at] = [...(contenders[at] ?? []), { scenario: variant, gaps }];
      });
    }
    lineUps.push({
      value:
        typeof value === "object" || typeof value === "boolean"
          ? JSON.stringify(value)
          : (value as number | string | undefined),
      contenders,
    });
  }
  return lineUps;
}

function writeTables(folder: string, groups: readonly OutcomeGroup[], sweep?: Sweep): void {
  const write = (
    name: string,
    columns: readonly string[],
    cells: (outcome: Outcome, step: number) => (readonly number[])[] | undefined,
  ) => {
    const rows = groups.flatMap(({ value, outcomes }) =>
      outcomes.flatMap((outcome) =>
        outcome.mse.flatMap((_, at) =>
          (cells(outcome, at) ?? []).map((values, c) => [
            outcome.scenario.filter.algorithm,
            at + 1,
            c + 1,
            ...values,
            ...(sweep ? [value] : []),
          ]),
        ),
      ),
    );
    if (rows.length > 0)
      writeWhole(
        join(folder, name),
        csvText({ columns: ["algorithm", "step", "component", ...columns, ...(sweep ? [sweep.key] : [])], rows }),
      );
  };
  write("mse.csv", ["mse", "stderr"], ({ mse }, at) => mse[at]?.map(({ mean, stderr }) => [mean, stderr]));
  write("theory.csv", ["mse"], ({ theory }, at) => theory?.[at]?.map((mse) => [mse]));
}

function describe(groups: readonly OutcomeGroup[], sweep?: Sweep): string[] {
  const { scenario, trials } = groups[0].outcomes[0];
  const labels = scenario.components.slice(0, 3);
  const rows = groups.flatMap(({ value, outcomes }) =>
    outcomes.map(({ scenario: { filter }, settled, settledTheory }) => [
      ...(sweep ? [String(value)] : []),
      filter.algorithm,
      ...labels.flatMap((_, c) => [
        settled[c] ? `${figure(settled[c].mean)} ± ${figure(settled[c].stderr, 2)}` : figure(undefined),
        figure(settledTheory?.[c]),
      ]),
    ]),
  );
  return [
    `${scenario.name}: MSE over ${trials} trials, in the last quarter of the steps, ± one standard error`,
    "",
    table(
      [
        [...(sweep ? [sweep.key] : []), "algorithm", ...labels.flatMap((label) => [withSquaredUnit(label), "theory"])],
        ...rows,
      ],
      sweep ? [0, 1] : [0],
    ),
    "",
    ...(scenario.note ? [scenario.note, ""] : []),
  ];
}
