import type { Score } from "@dackf/analysis";
import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import { kindOf, labelOf } from "../grid/estimators.ts";
import type { Grid } from "../grid/grid-of.ts";
import { GRID_LEAGUE_NOTE, gridLeagueTable, settledError, worstErrors } from "../grid/league.ts";
import { ESTIMATOR_STYLES, failureMarks } from "./frequency-figures.ts";
import { algorithmOf, faultEvents, type OutcomeGroup } from "./outcome-figures.ts";
import type { Block } from "./page.ts";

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
    caption: "The RMS error over nodes and trials, after start-up. Where steps share a point, it is the worst one's.",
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
  const isNumeric = groups.every(({ value }) => typeof value === "number");
  const found = groups.flatMap(({ value = "", outcomes }) =>
    outcomes.map((score) => ({ x: isNumeric ? value : String(value), score })),
  );
  const each = [...new Map(found.map(({ score }) => [algorithmOf(score), score])).values()];
  return drawChart({
    name: "sweep-1",
    title: `Error against ${key}`,
    caption: "In the last quarter of the steps. Bars are two standard errors.",
    x: key,
    y: "RMS error (mHz)",
    scale: "ratios",
    series: each.map((one, place) => ({
      ...styleOf(one, place),
      label: key.startsWith("filter.") ? algorithmOf(one) : labelOf(one.scenario),
      points: found.flatMap(({ x, score }) =>
        algorithmOf(score) === algorithmOf(one) ? [{ x, ...settledError(score) }] : [],
      ),
    })),
  });
}

export function gridComparison(groups: Groups, key: string | undefined, grid: Grid, notes: readonly string[]): Block[] {
  return [
    { table: gridLeagueTable(groups, key) },
    { figure: key ? errorAgainst(key, groups) : errorOverTime(groups[0].outcomes, grid) },
    ...[GRID_LEAGUE_NOTE.join(" "), ...notes].map((text) => ({ text })),
  ];
}
