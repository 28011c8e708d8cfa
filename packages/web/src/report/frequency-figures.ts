import { drawChart } from "../figures/chart.ts";
import type { Figure, LegendEntry } from "../figures/figure.ts";
import { MOST_NAMED_NODES } from "../figures/labels.ts";
import type { ChartEvent, Series } from "../figures/marks.ts";
import { drawNetwork, isDrawable } from "../figures/network.ts";
import { COLOURS } from "../figures/palette.ts";
import type { EstimatorKind } from "../grid/estimator-kind.ts";
import type { GridDigest } from "../grid/grid-digest.ts";
import { type Grid, MILLIHERTZ } from "../grid/grid-of.ts";

const TRUTH = { label: "truth", colour: COLOURS.black, dash: "dotted" } as const;

export const ESTIMATOR_STYLES: Readonly<Record<EstimatorKind, Omit<LegendEntry, "label">>> = {
  ackf: { colour: COLOURS.blue, symbol: "circle" },
  ckf: { colour: COLOURS.vermilion, symbol: "square" },
  dft: { colour: COLOURS.green, symbol: "diamond" },
  held: { colour: COLOURS.purple, symbol: "triangle" },
  plugin: { colour: COLOURS.orange, symbol: "star" },
};

/** Marks for a chart whose x axis is in seconds. */
export function failureMarks(events: readonly ChartEvent[], { sampleRate }: Grid) {
  return { events: events.map((event) => ({ ...event, step: event.step / sampleRate })), eventsAre: "failures" };
}

const measureOf = ({ yardstick }: GridDigest) => (yardstick === "truth" ? "RMS error (mHz)" : "peak departure (mHz)");

export function frequencyCloseUp({ scenario, grid, disturbance, closeUp, yardstick, scores }: GridDigest): Figure[] {
  if (!disturbance || !closeUp) return [];
  const base = { truth: "the truth", before: "what it read before", mean: "its mean" }[yardstick];
  // The run's own is drawn last, over the others.
  const series = scores.toReversed().map(
    ({ label, kind, index, reference }): Series => ({
      label,
      colour: ESTIMATOR_STYLES[kind].colour,
      dash: "solid",
      points: closeUp.samples.map(({ step, truth = Number.NaN, frequencies }) => ({
        x: step / grid.sampleRate,
        y: MILLIHERTZ * (frequencies[index] - (reference ?? truth)),
      })),
    }),
  );
  if (series.every(({ points }) => points.every(({ y }) => Number.isNaN(y)))) return [];
  return [
    drawChart({
      name: "frequency-close-up",
      title: `Through the disturbance, at node ${scenario.nodes[closeUp.node].id}`,
      caption: `Each line is an estimator's frequency less ${base}, over the same stretch as the voltages.`,
      x: "time (s)",
      y: `${yardstick === "truth" ? "error" : "departure"} (mHz)`,
      series,
      legend: series.toReversed(),
    }),
  ];
}

export function frequencyOverTime(
  { grid, trend, yardstick, scores }: GridDigest,
  events: readonly ChartEvent[],
): Figure {
  const { bins, stepsInBin } = trend;
  const hasTruth = yardstick === "truth";
  const truePoints = bins.map(({ seconds, truth }) => ({ x: seconds, y: truth.mean }));
  const series = scores.flatMap(({ label, kind, index }, panel): Series[] => {
    const style = { label, panel, colour: ESTIMATOR_STYLES[kind].colour };
    const spreads = bins.map(({ seconds, estimators }) => ({ x: seconds, spread: estimators[index] }));
    return [
      {
        ...style,
        band: 1,
        points: spreads.map(({ x, spread: { low, high } }) => ({ x, y: (low + high) / 2, error: (high - low) / 2 })),
      },
      // The band's edges, without which a peak in one bin would be too pale to see.
      ...(["low", "high"] as const).map(
        (edge): Series => ({
          ...style,
          dash: "solid",
          isFaint: true,
          points: spreads.map(({ x, spread }) => ({ x, y: spread[edge] })),
        }),
      ),
      { ...style, dash: "solid", points: spreads.map(({ x, spread }) => ({ x, y: spread.mean })) },
      ...(hasTruth ? [{ ...TRUTH, panel, points: truePoints }] : []),
    ];
  });
  const rows = [
    ...(hasTruth ? bins.map(({ seconds, truth }) => ({ label: TRUTH.label, seconds, spread: truth })) : []),
    ...scores.flatMap(({ label, index }) =>
      bins.map(({ seconds, estimators }) => ({ label, seconds, spread: estimators[index] })),
    ),
  ].flatMap(({ label, seconds, spread: { mean, low, high } }) =>
    Number.isNaN(mean) ? [] : [[label, seconds, mean, low, high]],
  );
  const binning = stepsInBin > 1 ? `, in bins of ${stepsInBin} steps` : "";
  return {
    ...drawChart({
      name: "frequency",
      title: "Each estimator's frequency",
      caption: `The line is the mean over the nodes with a sensor, and the band runs from the lowest estimate to the highest${binning}. Nodes that are starting up or have no readings are left out.`,
      x: "time (s)",
      y: "frequency (Hz)",
      series,
      panels: scores.map(({ label }) => label),
      legend: hasTruth ? [TRUTH] : [],
      ...failureMarks(events, grid),
    }),
    data: { columns: ["series", "time (s)", "mean (Hz)", "lowest (Hz)", "highest (Hz)"], rows },
  };
}

export function frequencyByNode(digest: GridDigest): Figure {
  const { scenario, scores, voltages } = digest;
  const { nodes } = scenario;
  const isNamed = nodes.length <= MOST_NAMED_NODES;
  const hasSensorless = nodes.some((_, node) => !voltages.hasSensor(node));
  return drawChart({
    name: "frequency-by-node",
    title: "Each estimator at each node",
    caption: `This is the table's measure for each node alone.${hasSensorless ? " At a node with no sensor, frequency-dft stays at the nominal frequency." : ""}`,
    x: isNamed ? "node" : "node, by its place in the file",
    y: measureOf(digest),
    scale: "errors",
    series: scores.map(({ label, kind, byNode }) => ({
      label,
      ...ESTIMATOR_STYLES[kind],
      points: byNode.map((y, node) => ({ x: isNamed ? nodes[node].id : node + 1, y })),
    })),
  });
}

export function gridNetwork(digest: GridDigest): Figure[] {
  const { scenario, scores } = digest;
  if (!isDrawable(scenario)) return [];
  const text = {
    name: "network",
    title: "The network",
    caption: `The colours are for ${scores[0].label}. A white node has no estimate to judge.`,
  };
  return [drawNetwork(text, scenario, { label: measureOf(digest), values: scores[0].byNode })];
}
