// Any number of algorithms, drawn so that none hides another.

import { isCentral, styleOf } from "@dackf/algorithms";
import { hasDiverged, hasLostAll, type Outcome, type Score } from "@dackf/analysis";
import { type Chart, drawChart } from "../figures/chart.ts";
import type { Figure, LegendEntry } from "../figures/figure.ts";
import { mseLabel, theoryHeading } from "../figures/labels.ts";
import type { Point, Series } from "../figures/marks.ts";
import { COLOURS } from "../figures/palette.ts";
import { sentences } from "../words.ts";
import { algorithmOf, byAlgorithm, faultEvents, type OutcomeGroup, sampled } from "./outcomes.ts";

const MOST_PANEL_POINTS = 200;
/** With more algorithms than this, a backdrop of all the others would swamp the file. */
const MOST_IN_BACKDROP = 10;
const BACKDROP = "#c4c4c4";

interface Curves {
  readonly algorithm: string;
  readonly trials: readonly Point[];
  readonly theory?: readonly Point[];
}

/** A panel for each algorithm, with its trials and theory over the others' trials. */
function drawPanels(
  chart: Omit<Chart, "series" | "caption">,
  curves: readonly Curves[],
  outcomes: readonly Outcome[],
): Figure {
  const heading = theoryHeading(outcomes);
  const hasLost = outcomes.some(({ lost }) => lost?.count);
  const panels = curves.map(({ algorithm }) => algorithm);
  const hasBackdrop = curves.length > 1 && curves.length <= MOST_IN_BACKDROP;
  const isLoneValue = curves[0].trials.length === 1;
  const series = curves.flatMap(({ algorithm: label, trials, theory }, panel): Series[] => [
    ...curves.flatMap((other, at): Series[] =>
      hasBackdrop && at !== panel
        ? [
            {
              label,
              panel,
              colour: BACKDROP,
              dash: "solid",
              isFaint: true,
              isBackdrop: true,
              points: other.trials.map(({ x, y }) => ({ x, y })),
            },
          ]
        : [],
    ),
    {
      label,
      name: `${label}, trials`,
      panel,
      colour: styleOf(label, panels).colour,
      dash: "solid",
      ...(trials.length <= 20 && { symbol: "circle" }),
      ...(!isLoneValue && { band: 2 }),
      points: trials,
    },
    ...(theory
      ? [{ label, name: `${label}, ${heading}`, panel, colour: COLOURS.black, dash: "dotted" as const, points: theory }]
      : []),
  ]);
  const legend: LegendEntry[] = [
    ...(curves.some(({ theory }) => theory)
      ? [
          {
            label: heading.replace("theory", "exact theory").replace("bound", "central Cramér–Rao bound"),
            colour: COLOURS.black,
            dash: "dotted" as const,
          },
        ]
      : []),
    ...(hasBackdrop ? [{ label: "the other algorithms", colour: BACKDROP, dash: "solid" as const }] : []),
  ];
  const caption = `The coloured line is the mean over the trials${hasLost ? " that kept the track" : ""}, with a band of two standard errors.`;
  return drawChart({ ...chart, caption, series, panels, legend });
}

export function errorOverTimePanels(outcomes: readonly Outcome[], c: number): Figure {
  const { scenario } = outcomes[0];
  const steps = sampled(scenario.steps, MOST_PANEL_POINTS);
  const component = scenario.components[c];
  return drawPanels(
    {
      name: `error-over-time-${c + 1}`,
      title: `Error over time: ${component.name}`,
      x: "step",
      y: mseLabel(component),
      scale: "errors",
      events: faultEvents(scenario),
    },
    outcomes.map((outcome) => {
      const { mse, theory } = outcome;
      return {
        algorithm: algorithmOf(outcome),
        trials: steps.map((at) => ({ x: at + 1, y: mse[at]?.[c].mean ?? Number.NaN, error: mse[at]?.[c].stderr })),
        theory: theory && steps.map((at) => ({ x: at + 1, y: theory[at]?.[c] ?? Number.NaN })),
      };
    }),
    outcomes,
  );
}

export function sweepPanels(key: string, groups: readonly OutcomeGroup[], c: number): Figure {
  const component = groups[0].outcomes[0].scenario.components[c];
  return drawPanels(
    {
      name: `sweep-${c + 1}`,
      title: `Settled error against ${key}: ${component.name}`,
      x: key,
      y: `settled ${mseLabel(component)}`,
      scale: "ratios",
    },
    [...byAlgorithm(groups)].map(([algorithm, found]) => ({
      algorithm,
      trials: found.map(({ value, outcome: { settled } }) => ({
        x: value,
        y: settled[c]?.mean ?? Number.NaN,
        error: settled[c]?.stderr,
      })),
      theory: found.some(({ outcome }) => outcome.settledTheory)
        ? found.map(({ value, outcome }) => ({ x: value, y: outcome.settledTheory?.[c] ?? Number.NaN }))
        : undefined,
    })),
    groups.flatMap(({ outcomes }) => outcomes),
  );
}

/** Only a setting of the filter trades error for traffic. Any other key changes the problem, so just its first value is drawn. */
export function errorAgainstTraffic(all: readonly OutcomeGroup<Score>[], key?: string): Figure {
  const isCurve = key !== undefined && /^filter\.(rounds|options)/.test(key);
  const groups = isCurve ? all : all.slice(0, 1);
  const scores = groups.flatMap(({ outcomes }) => outcomes);
  const hasRatios = scores.some(({ ratio }) => ratio) && scores.every((score) => score.ratio || hasLostAll(score));
  const errorOf = (score: Score) => (hasDiverged(score) ? undefined : hasRatios ? score.ratio : score.settled[0]);
  const most = Math.max(1, ...scores.map(({ numbers }) => numbers));
  const algorithms = byAlgorithm(groups);
  const drawn = [...algorithms].filter(([, found]) => !found.every(({ outcome }) => hasLostAll(outcome)));
  const series = drawn.map(([label, found]): Series => {
    const { colour, dash, symbol } = styleOf(label, [...algorithms.keys()]);
    const points = found.map(({ value, outcome }) => ({
      x: outcome.numbers,
      y: errorOf(outcome)?.mean ?? Number.NaN,
      error: errorOf(outcome)?.stderr,
      value,
    }));
    // A central filter uses no links, and is the floor at any traffic.
    if (isCentral(label))
      return {
        label,
        colour,
        dash: "dashed",
        points: [
          { x: 0, y: points[0].y },
          { x: most, y: points[0].y, note: label },
        ],
      };
    const distinct = points.filter(({ x, y }, at) => x !== points[at - 1]?.x || y !== points[at - 1]?.y);
    const noteOf = (value: number | string, at: number) =>
      distinct.length === 1
        ? label
        : at === 0
          ? `${label}, ${value}`
          : distinct.length <= 8 || at === distinct.length - 1
            ? String(value)
            : undefined;
    return {
      label,
      colour,
      symbol,
      ...(distinct.length > 1 && { dash }),
      points: distinct.map(({ value, ...point }, at) => ({ ...point, note: noteOf(value, at) })),
    };
  });
  const [component] = scores[0].scenario.components;
  return drawChart({
    name: "error-against-traffic",
    title: `Error against traffic: ${component.name}`,
    caption: sentences(
      "Lower and further left is better. Bars are two standard errors.",
      key && (isCurve ? `A curve joins the values of ${key}.` : `This is for ${key} = ${groups[0].value}.`),
      scores.some(hasDiverged) && "A filter that diverged is left out.",
      scores.some(({ lost }) => lost?.count) && "Lost tracks are left out.",
    ),
    x: "numbers that a link carries one way in a step",
    y: hasRatios ? "MSE over the central filter's" : mseLabel(component),
    scale: "ratios",
    series,
  });
}
