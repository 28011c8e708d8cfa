import { shortNumber } from "@dackf/formats";
import * as Plot from "@observablehq/plot";
import { type Box, fittedTo, holds, type Pair, present } from "../map/geometry.ts";
import { clipped } from "../words.ts";
import { drawSvg, type Figure, type FigureText, type LegendEntry, WIDTH } from "./figure.ts";
import { labelOffsets } from "./label-places.ts";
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
/** In pixels, from a marker to its label. */
const LONGEST_WITHOUT_LEADER = 20;

interface MapFrame {
  readonly view: Box;
  /** In pixels. */
  readonly height: number;
}

/** The frame that shows a box with one scale for both axes. */
export function mapFrame({ middle, reach: [across, up] }: Box): MapFrame {
  const height = Math.round(Math.max(HEIGHTS.least, Math.min(HEIGHTS.most, (FRAME_WIDTH * up) / across || 0)));
  const padded: Box = { middle, reach: [across * (1 + PADDING), up * (1 + PADDING)] };
  return { view: fittedTo(padded, FRAME_WIDTH, height), height };
}

function layerMarks(layer: Layer, view: Box): Plot.Markish[] {
  const { points, symbol, colour, isFaint } = layer;
  if (!symbol) {
    const line = points.map((point) => ({ x: point?.[0] ?? Number.NaN, y: point?.[1] ?? Number.NaN }));
    return seriesMarks({ ...layer, points: line }, Number.NEGATIVE_INFINITY, 0);
  }
  const look = { symbol: symbol as Plot.SymbolType, fill: colour, stroke: "#ffffff", strokeWidth: 0.7 };
  const seen = present(points).filter((point) => holds(view, point));
  return [Plot.dot(seen, { r: isFaint ? 3 : 5, ...look })];
}

/** Each id, clear of the others and of their markers, with a line to its own if it had to move away. */
function labelMarks(layers: readonly Layer[], { view, height }: MapFrame): Plot.Markish[] {
  const scale = height / 2 / view.reach[1];
  const labels = layers.flatMap(({ isLabelled, points, nodes = [] }) =>
    points.flatMap((point, at) => {
      if (!isLabelled || !point || !holds(view, point)) return [];
      const [x, y] = point.map((value, axis) => scale * (value - view.middle[axis]));
      return { point, place: [FRAME_WIDTH / 2 + x, height / 2 - y] as const, text: clipped(nodes[at]) };
    }),
  );
  const placed = labelOffsets(labels, [FRAME_WIDTH, height]).map(([dx, dy], at) => {
    const { point, text } = labels[at];
    const [x, y] = [point[0] + dx / scale, point[1] - dy / scale];
    return { x, y, text, leader: Math.hypot(dx, dy) > LONGEST_WITHOUT_LEADER ? [point, [x, y], [Number.NaN]] : [] };
  });
  return [
    Plot.line(
      placed.flatMap(({ leader }) => leader),
      { stroke: COLOURS.black, strokeWidth: 0.6 },
    ),
    Plot.text(placed, {
      x: "x",
      y: "y",
      text: "text",
      fontSize: 11,
      fill: COLOURS.black,
      stroke: "#ffffff",
      strokeWidth: 7,
    }),
  ];
}

/** Layers over a stretch of the plane, the first at the bottom. The CSV file also has the points beyond the frame. */
export function drawMap(
  text: FigureText,
  { view, height }: MapFrame,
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
    marks: [
      Plot.frame({ stroke: "#999999" }),
      ...layers.flatMap((layer) => layerMarks(layer, view)),
      ...labelMarks(layers, { view, height }),
    ],
  });
  const rows = layers.flatMap(({ label, nodes, points }) =>
    points.flatMap((point, at) => (point ? [[label, typeof nodes === "string" ? nodes : nodes?.[at], ...point]] : [])),
  );
  return { ...text, svg, data: { columns: ["series", "node", x.label, y.label], rows } };
}
