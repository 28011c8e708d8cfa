import { shortNumber } from "@dackf/formats";
import * as Plot from "@observablehq/plot";
import { type Box, fittedTo, holds, type Pair } from "../map/geometry.ts";
import { drawSvg, type Figure, type FigureText, type LegendEntry, WIDTH } from "./figure.ts";
import { withUnit } from "./labels.ts";
import { seriesMarks } from "./marks.ts";
import { COLOURS } from "./palette.ts";

/** A line if it has a `dash`, which a missing point breaks, and markers if it has a `symbol`. */
export interface Layer extends LegendEntry {
  readonly points: readonly (Pair | undefined)[];
  /** Whose it is, in the CSV file: one node's, or each point's own. */
  readonly nodes?: string | readonly string[];
  readonly isFaint?: boolean;
  /** Each point has its node's id beside it. */
  readonly isLabelled?: boolean;
}

const MARGINS = { marginLeft: 80, marginRight: 24, marginBottom: 48 };
const FRAME_WIDTH = WIDTH - MARGINS.marginLeft - MARGINS.marginRight;
const HEIGHTS = { least: 280, most: 520 };
/** Room for the markers and labels at the edge, as a share of the frame. */
const PADDING = 0.12;

/** The frame that shows a box with one scale for both axes, and its height in pixels. */
export function mapFrame({ middle, reach: [across, up] }: Box): { view: Box; height: number } {
  const height = Math.round(Math.max(HEIGHTS.least, Math.min(HEIGHTS.most, (FRAME_WIDTH * up) / across || 0)));
  const padded: Box = { middle, reach: [across * (1 + PADDING), up * (1 + PADDING)] };
  return { view: fittedTo(padded, FRAME_WIDTH, height), height };
}

function layerMarks(layer: Layer, view: Box): Plot.Markish[] {
  const { points, nodes, symbol, colour, isLabelled, isFaint } = layer;
  if (!symbol) {
    const line = points.map((point) => ({ x: point?.[0] ?? Number.NaN, y: point?.[1] ?? Number.NaN }));
    return seriesMarks({ ...layer, points: line }, Number.NEGATIVE_INFINITY, 0);
  }
  const seen = points.flatMap((point, at) =>
    point && holds(view, point) ? [{ x: point[0], y: point[1], id: nodes?.[at] ?? "" }] : [],
  );
  const look = { symbol: symbol as Plot.SymbolType, fill: colour, stroke: "#ffffff", strokeWidth: 0.7 };
  return [
    Plot.dot(seen, { x: "x", y: "y", r: isFaint ? 3 : 5, ...look }),
    Plot.text(isLabelled ? seen : [], {
      x: "x",
      y: "y",
      text: ({ id }) => (id.length > 14 ? `${id.slice(0, 13)}…` : id),
      dy: -13,
      fontSize: 11,
      fill: COLOURS.black,
      stroke: "#ffffff",
    }),
  ];
}

/** Layers over a stretch of the plane, the first at the bottom. The CSV file also has the points beyond the frame. */
export function drawMap(
  text: FigureText,
  { view, height }: ReturnType<typeof mapFrame>,
  unit: string | undefined,
  all: readonly Layer[],
): Figure {
  const layers = all.filter(({ points }) => points.some(Boolean));
  const [x, y] = ["x", "y"].map((name, axis) => ({
    label: withUnit({ name, unit }),
    labelAnchor: "center" as const,
    labelArrow: "none" as const,
    grid: true,
    domain: [-1, 1].map((side) => view.middle[axis] + side * view.reach[axis]),
    tickSpacing: 80,
    tickFormat: (value: number) => shortNumber(value, 10),
  }));
  const legend = [...new Map(layers.map((layer) => [layer.label, layer])).values()];
  const svg = drawSvg(text.title, legend, {
    ...MARGINS,
    height: height + 16 + MARGINS.marginBottom,
    x,
    y,
    marks: [Plot.frame({ stroke: "#999999" }), ...layers.flatMap((layer) => layerMarks(layer, view))],
  });
  const rows = layers.flatMap(({ label, nodes, points }) =>
    points.flatMap((point, at) => (point ? [[label, typeof nodes === "string" ? nodes : nodes?.[at], ...point]] : [])),
  );
  return { ...text, svg, data: { columns: ["series", "node", x.label, y.label], rows } };
}
