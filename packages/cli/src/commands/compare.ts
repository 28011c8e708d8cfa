import { setFlagsFromString } from "node:v8";
import { isCentral } from "@dackf/algorithms";
import { hasKeptOne, honestyWord, inLeagueOrder, type Measured, type Score } from "@dackf/analysis";
import { InputError } from "@dackf/estimation";
import { figure } from "@dackf/formats";
import { shortNumber } from "@dackf/formats/figures";
import { compareAlgorithms, parseSweep, type Sweep, writeComparison } from "@dackf/library/compare";
import { parseAlgorithms } from "@dackf/library/contenders";
import type { OutcomeGroup } from "@dackf/web";
import { GRID_LEAGUE_NOTE, gridLeagueTable, gridOf } from "@dackf/web/grid";
import { BOUND_NOTE, LOST_NOTE, theoryHeading, withSquaredUnit } from "@dackf/web/labels";
import { overridesOf, remarkOn, splitAssignment } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { print, printJson, remark, table, writtenTable } from "../output/text.ts";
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
  optimiseLater();
  const comparison = await withProgress((onProgress) =>
    compareAlgorithms(file, {
      ...flags,
      algorithms,
      plugins,
      withOwn: flags.algorithm === undefined,
      overrides,
      sweep,
      onLoaded: remarkOn,
      onProgress,
    }),
  );
  const { groups, remarks, folder } = comparison;
  for (const text of remarks) remark(text);
  const report = await writeComparison(comparison, flags);
  if (flags.json) {
    const results = groups.flatMap(({ value, outcomes }) =>
      outcomes.map(({ scenario, settled, settledTheory, ratio, nees, honesty, numbers, basis, lost }) => ({
        value,
        algorithm: scenario.filter.algorithm,
        mse: settled.map(({ mean }) => mean),
        stderr: settled.map(({ stderr }) => stderr),
        theory: settledTheory,
        ratio: ratio?.mean,
        nees: nees?.mean,
        honesty,
        numbers,
        basis,
        lost: lost?.count,
      })),
    );
    printJson({ trials: flags.trials, sweep: sweep?.key, results, remarks, folder });
  } else print(...describe(groups, sweep), ...(report ? [`Report: ${report}`] : []), `Results: ${folder}`);
}

/** Left alone, Node 20 spends a third of a short comparison on optimising set-up code. Later versions have no such flag, or need. */
function optimiseLater(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=500000");
}

function describe(groups: readonly OutcomeGroup<Score>[], sweep?: Sweep): string[] {
  const { scenario, trials } = groups[0].outcomes[0];
  const ending = scenario.note ? [scenario.note, ""] : [];
  if (gridOf(scenario))
    return [
      `${scenario.name}: errors of frequency over ${trials} trials`,
      "",
      writtenTable(gridLeagueTable(groups, sweep?.key)),
      "",
      ...GRID_LEAGUE_NOTE,
      "",
      ...ending,
    ];
  const ranked = groups.flatMap(({ value, outcomes }) => inLeagueOrder(outcomes).map((score) => ({ value, score })));
  const scores = ranked.map(({ score }) => score);
  const ifBound = (...cells: string[]) => (scores.some(({ basis }) => basis) ? cells : []);
  const tableOf = (
    headings: readonly string[],
    cells: (score: Score) => string[],
    wordColumns: readonly number[] = [],
  ) => {
    const lead = sweep ? [sweep.key, "algorithm"] : ["algorithm"];
    const rows = ranked.map(({ value, score }) => [
      ...(sweep ? [String(value)] : []),
      score.scenario.filter.algorithm,
      ...cells(score),
    ]);
    return [
      table([[...lead, ...headings], ...rows], [...lead.keys(), ...wordColumns.map((column) => lead.length + column)]),
      "",
    ];
  };
  const errorHeadings = (c: number) => [withSquaredUnit(scenario.components[c]), theoryHeading(scores)];
  const errorCells = (score: Score, c: number) => [
    withError(score, score.settled[c], 2),
    figure(score.settledTheory?.[c]),
  ];
  const leagueCells = (score: Score) => [
    ...errorCells(score, 0),
    ...ifBound(String(score.lost?.count ?? figure(undefined))),
    withError(score, score.ratio, 1),
    figure(score.nees?.mean, 3),
    honestyWord(score),
    isCentral(score.scenario.filter.algorithm) ? figure(undefined) : shortNumber(score.numbers),
  ];
  const headings = [...errorHeadings(0), ...ifBound("lost"), "× central", "NEES", "honesty", "numbers"];
  const others = [1, 2].filter((c) => c < scenario.components.length);
  return [
    `${scenario.name}: MSE over ${trials} trials, in the last quarter of the steps, ± one standard error`,
    "",
    ...tableOf(headings, leagueCells, [headings.indexOf("honesty", 1)]),
    "× central is the MSE over that of one filter that gets every reading.",
    "NEES is the squared error over the variance that the filter claims, so an honest filter has 1.",
    "Numbers is how many real numbers a link carries one way in a step.",
    ...ifBound(BOUND_NOTE, LOST_NOTE),
    "",
    ...(others.length > 0
      ? tableOf(others.flatMap(errorHeadings), (score) => others.flatMap((c) => errorCells(score, c)))
      : []),
    ...ending,
  ];
}

function withError(score: Score, measured: Measured | undefined, digits: number): string {
  const mean = figure(measured?.mean);
  return !measured || hasKeptOne(score) ? mean : `${mean} ± ${figure(measured.stderr, digits)}`;
}
