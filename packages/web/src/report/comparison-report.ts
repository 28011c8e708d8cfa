import { styleOf } from "@dackf/algorithms";
import type { Outcome } from "@dackf/analysis";
import { range } from "@dackf/estimation";
import type { Table } from "@dackf/formats";
import { describeFault, scriptedChanges } from "@dackf/protocol";
import { drawChart, type Series } from "../figures/chart.ts";
import type { Figure, FigureText } from "../figures/figure.ts";
import { MOST_COMPONENTS_DRAWN, mseLabel } from "../figures/labels.ts";
import type { Block, Report } from "./page.ts";

/** The outcomes of every algorithm at one value of a sweep. Without a sweep there is one such group, with no value. */
export interface OutcomeGroup {
  readonly value?: number | string;
  readonly outcomes: readonly Outcome[];
}

const MOST_LINE_POINTS = 400;
const MARKERS = 20;

const algorithmOf = ({ scenario }: Outcome) => scenario.filter.algorithm;

/** The steps, evenly spread, at which to draw. */
function sampled(steps: number, most: number, shift = 0): number[] {
  const stride = Math.ceil(steps / most);
  return range(steps).filter((at) => at % stride === Math.floor(shift * stride));
}

export function transientFigure(text: FigureText, outcomes: readonly Outcome[], component: number): Figure {
  const { scenario } = outcomes[0];
  const ids = scenario.nodes.map(({ id }) => id);
  const series = outcomes.flatMap((outcome, place): Series[] => {
    const label = algorithmOf(outcome);
    const { colour, dash, symbol } = styleOf(label, outcomes.map(algorithmOf));
    const trials = (steps: readonly number[]) =>
      steps.map((at) => ({
        x: at + 1,
        y: outcome.mse[at]?.[component].mean ?? Number.NaN,
        error: outcome.mse[at]?.[component].stderr,
      }));
    const { theory } = outcome;
    const line = sampled(scenario.steps, MOST_LINE_POINTS);
    return [
      theory
        ? {
            label,
            name: `${label}, theory`,
            colour,
            dash,
            points: line.map((at) => ({ x: at + 1, y: theory[at]?.[component] ?? Number.NaN })),
          }
        : { label, name: `${label}, trials`, colour, dash, points: trials(line).map(({ x, y }) => ({ x, y })) },
      // Staggered, so that the markers of curves that coincide do not hide each other.
      {
        label,
        name: `${label}, trials`,
        colour,
        symbol,
        points: trials(sampled(scenario.steps, MARKERS, place / outcomes.length)),
      },
    ];
  });
  const events = scriptedChanges(scenario).map((fault) => ({ step: fault.at, description: describeFault(fault, ids) }));
  return drawChart({
    ...text,
    x: "step",
    y: mseLabel(scenario.components[component]),
    scale: "errors",
    series,
    events,
  });
}

export function sweepFigure(text: FigureText, x: string, groups: readonly OutcomeGroup[], component: number): Figure {
  const isNumeric = groups.every(({ value }) => typeof value === "number");
  const algorithms = [...new Set(groups.flatMap(({ outcomes }) => outcomes.map(algorithmOf)))];
  const series = algorithms.flatMap((label): Series[] => {
    const { colour, dash, symbol } = styleOf(label, algorithms);
    const found = groups.flatMap(({ value = "", outcomes }) =>
      outcomes
        .filter((outcome) => algorithmOf(outcome) === label)
        .map((outcome) => ({ x: isNumeric ? value : String(value), outcome })),
    );
    return [
      {
        label,
        name: `${label}, theory`,
        colour,
        dash,
        points: found.map(({ x: at, outcome }) => ({ x: at, y: outcome.settledTheory?.[component] ?? Number.NaN })),
      },
      {
        label,
        name: `${label}, trials`,
        colour,
        symbol,
        dash: found.some(({ outcome }) => outcome.settledTheory) ? undefined : dash,
        points: found.map(({ x: at, outcome }) => ({
          x: at,
          y: outcome.settled[component]?.mean ?? Number.NaN,
          error: outcome.settled[component]?.stderr,
        })),
      },
    ];
  });
  return drawChart({
    ...text,
    x,
    y: `settled ${mseLabel(groups[0].outcomes[0].scenario.components[component])}`,
    series,
  });
}

export function settledTable(groups: readonly OutcomeGroup[], key?: string): Table {
  return {
    columns: [...(key ? [key] : []), "algorithm", "component", "mse", "stderr", "theory"],
    rows: groups.flatMap(({ value, outcomes }) =>
      outcomes.flatMap((outcome) =>
        outcome.settled.map(({ mean, stderr }, c) => [
          ...(key ? [value] : []),
          algorithmOf(outcome),
          c + 1,
          mean,
          stderr,
          outcome.settledTheory?.[c],
        ]),
      ),
    ),
  };
}

export const LINES_AND_MARKERS =
  "Lines are the exact theory. Markers are the trials, with bars of two standard errors.";

function captionOf(outcomes: readonly Outcome[]): string {
  const withTheory = new Set(outcomes.filter(({ theory }) => theory).map(algorithmOf));
  if (withTheory.size === 0) return "The trials, with bars of two standard errors.";
  const without = [...new Set(outcomes.map(algorithmOf))].filter((algorithm) => !withTheory.has(algorithm));
  if (without.length === 0) return LINES_AND_MARKERS;
  return `${LINES_AND_MARKERS} For ${without.join(" and ")} there is no theory, and the line joins the trials.`;
}

export function comparisonReport(
  groups: readonly OutcomeGroup[],
  key: string | undefined,
  remarks: readonly string[],
): Report {
  const { scenario, trials } = groups[0].outcomes[0];
  const { name, nodes, steps, filter, note } = scenario;
  const shared = Math.min(
    MOST_COMPONENTS_DRAWN,
    ...groups.map(({ outcomes }) => outcomes[0].scenario.components.length),
  );
  const all = groups.flatMap(({ outcomes }) => outcomes);
  const caption = captionOf(all);
  const weights = all.every((outcome) => outcome.scenario.filter.shape) ? "" : ` · ${filter.weights} weights`;
  const figures = range(shared).map((c): Block => {
    const subject = scenario.components[c].name;
    return {
      figure: key
        ? sweepFigure(
            { name: `sweep-${c + 1}`, title: `Settled error against ${key}: ${subject}`, caption },
            key,
            groups,
            c,
          )
        : transientFigure(
            { name: `error-over-time-${c + 1}`, title: `Error over time: ${subject}`, caption },
            groups[0].outcomes,
            c,
          ),
    };
  });
  return {
    title: `${name}: a comparison`,
    subtitle: `${trials} trials on the same noise${weights} · ${nodes.length} nodes · ${steps} steps · seed ${scenario.seed}`,
    blocks: [
      ...[...(note ? [note] : []), ...remarks].map((text) => ({ text })),
      ...figures,
      { heading: "Settled errors" },
      { text: "The mean over live nodes, in the last quarter of the steps." },
      { table: settledTable(groups, key) },
    ],
  };
}
