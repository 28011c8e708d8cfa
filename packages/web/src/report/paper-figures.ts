// A few algorithms' errors in the first component, in one chart, as the paper draws them.
import { styleOf } from "@dackf/algorithms";
import type { Measured, Outcome } from "@dackf/analysis";
import { drawChart } from "../figures/chart.ts";
import type { Figure, FigureText } from "../figures/figure.ts";
import { mseLabel } from "../figures/labels.ts";
import type { Point, Series } from "../figures/marks.ts";
import { sentences } from "../words.ts";
import { algorithmOf, byAlgorithm, type OutcomeGroup, sampled } from "./outcomes.ts";

const MOST_LINE_POINTS = 400;
const MARKERS = 20;
const LINES_AND_MARKERS = "Lines are the exact theory. Markers are the trials, with bars of two standard errors.";

/** Its caption adds to what lines and markers are. */
type Text = Omit<FigureText, "caption"> & { readonly caption?: string };

const measuredAt = (x: Point["x"], found?: Measured) => ({ x, y: found?.mean ?? Number.NaN, error: found?.stderr });

function theoryAndTrials(label: string, theory: readonly Point[], trials: readonly Point[]): Series[] {
  const { colour, dash, symbol } = styleOf(label);
  return [
    { label, name: `${label}, theory`, colour, dash, points: theory },
    { label, name: `${label}, trials`, colour, symbol, points: trials },
  ];
}

export function transientFigure(text: Text, outcomes: readonly Outcome[]): Figure {
  const { steps, components } = outcomes[0].scenario;
  const series = outcomes.flatMap((outcome, place) =>
    theoryAndTrials(
      algorithmOf(outcome),
      sampled(steps, MOST_LINE_POINTS).map((at) => ({ x: at + 1, y: outcome.theory?.[at]?.[0] ?? Number.NaN })),
      // Staggered, so that the markers of curves that coincide do not hide each other.
      sampled(steps, MARKERS, place / outcomes.length).map((at) => measuredAt(at + 1, outcome.mse[at]?.[0])),
    ),
  );
  const caption = sentences(LINES_AND_MARKERS, text.caption);
  return drawChart({ ...text, caption, x: "step", y: mseLabel(components[0]), scale: "errors", series });
}

export function sweepFigure(text: Text, x: string, groups: readonly OutcomeGroup[]): Figure {
  const series = [...byAlgorithm(groups)].flatMap(([label, found]) =>
    theoryAndTrials(
      label,
      found.map(({ value, outcome }) => ({ x: value, y: outcome.settledTheory?.[0] ?? Number.NaN })),
      found.map(({ value, outcome }) => measuredAt(value, outcome.settled[0])),
    ),
  );
  const y = `settled ${mseLabel(groups[0].outcomes[0].scenario.components[0])}`;
  return drawChart({ ...text, caption: sentences(LINES_AND_MARKERS, text.caption), x, y, series });
}
