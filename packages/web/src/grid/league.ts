// A comparison of a grid's estimators, in millihertz.
import { honestyWord, inLeagueOrder, type Score } from "@dackf/analysis";
import { figure, shortNumber } from "@dackf/formats";
import { labelOf } from "./estimators.ts";
import { inMillihertz, type WrittenTable } from "./findings.ts";
import { gridOf, MILLIHERTZ, START_UP_CYCLES } from "./grid-of.ts";
import { Spread } from "./spread.ts";

export const GRID_LEAGUE_NOTE = [
  "The RMS error is over the live nodes in the last quarter of the steps, ± one standard error.",
  `The worst is the largest RMS error of any step, over nodes and trials, after the first ${START_UP_CYCLES} cycles.`,
  "A NEES (normalised estimation error squared) of 1 means that the variance which a filter claims is that of its error. Numbers are what a link carries one way in a step.",
];

/** The RMS error in the last quarter, with its first-order standard error. */
export function settledError({ settled: [first] }: Score): { y: number; error: number } {
  const root = Math.sqrt(first?.mean);
  return { y: MILLIHERTZ * root, error: (MILLIHERTZ * first?.stderr) / (2 * root || 1) };
}

/** The worst of the steps' RMS errors in each of so many bins. The start-up has none. */
export function worstErrors({ scenario, mse }: Score, mostBins: number): { x: number; y: number }[] {
  const { cycle = 0, sampleRate = 1 } = gridOf(scenario) ?? {};
  const stepsInBin = Math.ceil(scenario.steps / mostBins);
  const bins = Array.from({ length: Math.ceil(scenario.steps / stepsInBin) }, () => new Spread());
  for (let at = START_UP_CYCLES * cycle; at < scenario.steps; at++)
    bins[Math.floor(at / stepsInBin)].add(MILLIHERTZ * Math.sqrt(mse[at]?.[0].mean ?? Number.NaN));
  return bins.map(({ high }, bin) => ({ x: ((bin + 0.5) * stepsInBin) / sampleRate, y: high }));
}

export function gridLeagueTable(
  groups: readonly { readonly value?: number | string; readonly outcomes: readonly Score[] }[],
  key?: string,
): WrittenTable {
  const lead = [...(key ? [key] : []), "algorithm"];
  const columns = [...lead, "RMS (mHz)", "worst (mHz)", "NEES", "honesty", "numbers"];
  const rows = groups.flatMap(({ value, outcomes }) =>
    inLeagueOrder(outcomes).map((score) => {
      const { y, error } = settledError(score);
      return [
        ...(key ? [String(value)] : []),
        labelOf(score.scenario),
        `${inMillihertz(y)} ± ${inMillihertz(error)}`,
        inMillihertz(worstErrors(score, 1)[0].y),
        figure(score.nees?.mean, 3),
        score.nees ? honestyWord(score) : "no claim",
        shortNumber(score.numbers),
      ];
    }),
  );
  return { columns, rows, textColumns: [...lead.keys(), columns.lastIndexOf("honesty")] };
}
