import type { Score } from "@dackf/analysis";
import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import { kindOf, labelOf } from "../grid/estimators.ts";
import type { Grid } from "../grid/grid-of.ts";
import { GRID_LEAGUE_NOTE, gridLeagueTable, settledError, worstErrors } from "../grid/league.ts";
import { ESTIMATOR_STYLES, failureMarks } from "./frequency-figures.ts";
import { byAlgorithm, faultEvents, type OutcomeGroup } from "./outcomes.ts";
import { asParagraphs, type Block } from "./page.ts";

const MOST_BINS = 300;

type Groups = readonly OutcomeGroup<Score>[];

/** Curves often coincide, and plug-ins share a colour, so each has its own dash too. */
function styleOf({ scenario }: Score, place: number) {
  const dashes = ["solid", "dashed", "dash-dot", "dotted"] as const;
  return { ...ESTIMATOR_STYLES[kindOf(scenario)], dash: dashes[place % dashes.length] };
}

function errorOverTime(scores: readonly Score[], grid: Grid): Figure {
  return drawChart({
    name: "error-over-time-1",
    title: "Error over time",
    caption:
      "Each line is the RMS error over nodes and trials, after start-up. Where several steps share a point, the worst is drawn.",
    x: "time (s)",
    y: "RMS error (mHz)",
    scale: "errors",
    series: scores.map((score, place) => ({
      ...styleOf(score, place),
      symbol: undefined,
      label: labelOf(score.scenario),
      points: worstErrors(score, MOST_BINS),
    })),
    ...failureMarks(faultEvents(scores[0].scenario), grid),
  });
}

function errorAgainst(key: string, groups: Groups): Figure {
  return drawChart({
    name: "sweep-1",
    title: `Error against ${key}`,
    caption: "The error is over the last quarter of the steps. Bars are two standard errors.",
    x: key,
    y: "RMS error (mHz)",
    scale: "ratios",
    series: [...byAlgorithm(groups)].map(([algorithm, found], place) => ({
      ...styleOf(found[0].outcome, place),
      label: key.startsWith("filter.") ? algorithm : labelOf(found[0].outcome.scenario),
      points: found.map(({ value, outcome }) => ({ x: value, ...settledError(outcome) })),
    })),
  });
}

export function gridComparison(groups: Groups, key: string | undefined, grid: Grid, notes: readonly string[]): Block[] {
  return [
    { table: gridLeagueTable(groups, key) },
    { figure: key ? errorAgainst(key, groups) : errorOverTime(groups[0].outcomes, grid) },
    ...asParagraphs([GRID_LEAGUE_NOTE.join(" "), ...notes]),
  ];
}
