import { InputError } from "@dackf/estimation";
import { figure } from "@dackf/formats";
import { compareAlgorithms, parseSweep, type Sweep, writeComparison } from "@dackf/library/compare";
import { parseAlgorithms } from "@dackf/library/contenders";
import type { OutcomeGroup } from "@dackf/web";
import { withSquaredUnit } from "@dackf/web/labels";
import { overridesOf, remarkOn, splitAssignment } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { print, printJson, remark, table } from "../output/text.ts";
import { withProgress } from "../output/with-progress.ts";
import { pluginAlgorithms } from "../plugins.ts";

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
  const sweep = flags.sweep === undefined ? undefined : parseSweep(...splitAssignment("--sweep", flags.sweep));
  if (sweep?.key === "filter.algorithm") throw new InputError("to vary the algorithm, list them with --algorithm");
  const algorithms = parseAlgorithms(flags.algorithm ?? "all");
  const plugins = flags.algorithm === undefined ? pluginAlgorithms() : [];
  const overrides = overridesOf({ ...flags, algorithm: undefined });
  const comparison = await withProgress((onProgress) =>
    compareAlgorithms(file, { ...flags, algorithms, plugins, overrides, sweep, onLoaded: remarkOn, onProgress }),
  );
  const { groups, remarks, folder } = comparison;
  for (const text of remarks) remark(text);
  const report = await writeComparison(comparison, flags);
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
    printJson({ trials: flags.trials, sweep: sweep?.key, results, remarks, folder });
  } else print(...describe(groups, sweep), ...(report ? [`Report: ${report}`] : []), `Results: ${folder}`);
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
