import { styleOf } from "@dackf/algorithms";
import type { ErrorCurve } from "@dackf/analysis";
import { plural } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";
import { drawChart } from "../figures/chart.ts";
import { BOUND_NOTE, MOST_COMPONENTS_DRAWN, mseLabel } from "../figures/labels.ts";
import { COLOURS } from "../figures/palette.ts";
import { faultEvents, sampled } from "./outcomes.ts";
import type { Block, Report } from "./page.ts";

const MOST_POINTS = 400;

/** A chart for each component, of the curves above the bound. */
function boundCharts(
  scenario: Scenario,
  { title, caption }: { readonly title: string; readonly caption: string },
  curves: ReadonlyMap<string, ErrorCurve>,
  bound: ErrorCurve,
): Block[] {
  const pointsOf = (curve: ErrorCurve, c: number) =>
    sampled(scenario.steps, MOST_POINTS).map((at) => ({ x: at + 1, y: curve[at]?.[c] ?? Number.NaN }));
  return scenario.components.slice(0, MOST_COMPONENTS_DRAWN).map((component, c) => ({
    figure: drawChart({
      name: `theory-${c + 1}`,
      title: `${title}: ${component.name}`,
      caption,
      x: "step",
      y: mseLabel(component),
      scale: "errors",
      events: faultEvents(scenario),
      series: [
        ...[...curves].map(([label, curve]) => {
          const { colour, dash } = styleOf(label);
          return { label, colour, dash, points: pointsOf(curve, c) };
        }),
        {
          label: "the bound",
          colour: COLOURS.vermilion,
          dash: curves.size > 0 ? "dotted" : "solid",
          points: pointsOf(bound, c),
        },
      ],
    }),
  }));
}

const sizeOf = ({ nodes, steps }: Scenario) => `${plural(nodes.length, "node")} · ${plural(steps, "step")}`;

/** Each algorithm's exact error over time, above the bound that none can pass. */
export function theoryReport(scenario: Scenario, curves: ReadonlyMap<string, ErrorCurve>, bound: ErrorCurve): Report {
  const caption = `Each line is the mean over live nodes. The bound is the least error that any filter can have with ${plural(scenario.filter.rounds + 1, "message")} on a link in a step.`;
  return {
    title: `${scenario.name}: the exact error`,
    subtitle: sizeOf(scenario),
    blocks: boundCharts(scenario, { title: "Exact error over time", caption }, curves, bound),
  };
}

export function cramerRaoReport(scenario: Scenario, bound: ErrorCurve, remarks: readonly string[]): Report {
  const text = { title: "Cramér–Rao bound over time", caption: "It is the same for every algorithm." };
  return {
    title: `${scenario.name}: a bound on the error`,
    subtitle: sizeOf(scenario),
    blocks: [{ text: [BOUND_NOTE, ...remarks].join(" ") }, ...boundCharts(scenario, text, new Map(), bound)],
  };
}
