import { shortNumber } from "@dackf/formats";
import * as Plot from "@observablehq/plot";
import { clipped, LONGEST_ID } from "../words.ts";
import { drawSvg, type Figure, type FigureText, facetOf, type LegendEntry } from "./figure.ts";
import { type ChartEvent, eventMarks, FRAME, noteMarks, type Point, type Series, seriesMarks } from "./marks.ts";

export interface Chart extends FigureText {
  readonly x: string;
  readonly y: string;
  readonly series: readonly Series[];
  /** `errors` and `ratios` are logarithmic if the values span a wide range, and otherwise `errors` starts at 0. `plane` gives both axes the same scale. */
  readonly scale?: "errors" | "ratios" | "plane";
  /** Moments to mark on the x axis. */
  readonly events?: readonly ChartEvent[];
  /** What the caption calls them. Default: faults. */
  readonly eventsAre?: string;
  /** The titles of small charts on the same axes, for series that would hide each other in one. */
  readonly panels?: readonly string[];
  /** What the CSV file calls the points' errors. Default: stderr. */
  readonly errorName?: string;
  /** Default: an entry for each label. */
  readonly legend?: readonly LegendEntry[];
}

const PANEL_HEIGHT = 175;
const MOST_NAMED_COLUMNS = 60;

function extent(values: readonly number[]): [number, number] {
  return values.reduce<[number, number]>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY],
  );
}

function logTicks(low: number, high: number, isShort: boolean): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const span = (high / low) ** (isShort ? 2 : 1);
  const multiples = span < 30 ? [1, 1.5, 2, 3, 5, 7] : span < (isShort ? 4000 : 1000) ? [1, 2, 5] : [1];
  const stride = Math.ceil((last - first) / (isShort ? 5 : 10));
  const decades = Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, at) => first + at * stride);
  return decades
    .flatMap((decade) => multiples.map((multiple) => multiple * 10 ** decade))
    .filter((tick) => tick >= low && tick <= high);
}

/** Widens both ranges about their middles until a unit has the same length on each. */
function equalScales(xs: readonly number[], ys: readonly number[]): [number[], number[]] {
  const [x, y] = [extent(xs), extent(ys)];
  const unit = 1.08 * Math.max((x[1] - x[0]) / FRAME.width, (y[1] - y[0]) / FRAME.height) || 1;
  const around = ([low, high]: number[], pixels: number) => [
    (low + high - unit * pixels) / 2,
    (low + high + unit * pixels) / 2,
  ];
  return [around(x, FRAME.width), around(y, FRAME.height)];
}

export function drawChart({
  name,
  title,
  caption,
  x,
  y,
  series,
  scale,
  events = [],
  eventsAre = "faults",
  panels = [],
  legend: given,
  errorName = "stderr",
}: Chart): Figure {
  const points = series.flatMap((one) => one.points).filter((point) => Number.isFinite(point.y));
  const xs = points.flatMap((point) => (typeof point.x === "number" ? [point.x] : []));
  const ys = points.map((point) => point.y);
  const namesIn = (some: readonly Point[]) => some.flatMap((point) => (typeof point.x === "string" ? [point.x] : []));
  const columns = [...new Set(namesIn(points.length > 0 ? points : series.flatMap((one) => one.points)))];
  const [low, high] = extent(ys);
  const isLog = (scale === "errors" || scale === "ratios") && low > 0 && high > 5 * low;
  const [xDomain, yDomain] = scale === "plane" && points.length > 0 ? equalScales(xs, ys) : [];
  const longest = Math.min(LONGEST_ID, Math.max(0, ...columns.map(({ length }) => length)));
  const isCrowded = longest * 8 * columns.length > FRAME.width;
  const every = Math.ceil(columns.length / (isCrowded ? MOST_NAMED_COLUMNS * 0.7 : MOST_NAMED_COLUMNS));

  const axis = { labelAnchor: "center", labelArrow: "none" } as const;
  // Far from zero, as in map coordinates, neighbouring ticks differ only in their last digits.
  const isFarOut = (values: readonly number[]) => {
    const [least, most] = extent(values);
    return Math.abs(most) > 1e3 * (most - least) && most > least;
  };
  const formatFor = (values: readonly number[]) => (value: number) => shortNumber(value, isFarOut(values) ? 10 : 6);
  const legend = new Map<string, LegendEntry>();
  for (const { label, colour, dash, symbol } of series)
    legend.set(label, {
      label,
      colour,
      dash: legend.get(label)?.dash ?? dash,
      symbol: legend.get(label)?.symbol ?? symbol,
    });
  const panelColumns = panels.length === 4 ? 2 : Math.min(3, panels.length);
  const panelRows = Math.ceil(panels.length / panelColumns);
  const [first, last] = extent(xs);
  const height = (value: number) => (isLog ? Math.log(value) : value);
  const shareOfAxes = (point: Point) =>
    [
      (Number(point.x) - first) / (last - first || 1),
      (height(point.y) - height(low)) / (height(high) - height(low) || 1),
    ] as const;
  const extraBottom = isCrowded ? 5 * longest : 0;
  const svg = drawSvg(title, given ?? [...legend.values()], {
    height: (panelRows > 1 ? 64 + PANEL_HEIGHT * panelRows : 380) + extraBottom,
    ...(panels.length > 0 && { fx: { axis: null, padding: 0.07 }, fy: { axis: null, padding: 0.17 }, headroom: 16 }),
    marginBottom: 48 + extraBottom,
    // Room for longer numbers beside the axis's title.
    ...(!yDomain &&
      (Math.max(-15 * low, high) >= 1e4 || Math.abs(high) < 0.01 || (isLog && low < 0.01)) && { marginLeft: 88 }),
    ...(isFarOut(ys) && !yDomain && { marginLeft: 104 }),
    x:
      columns.length > 0
        ? {
            ...axis,
            label: x,
            type: "point",
            domain: columns,
            ticks: columns.filter((_, at) => at % every === 0),
            tickRotate: isCrowded ? -50 : 0,
            tickFormat: (id: string) => clipped(id),
          }
        : {
            ...axis,
            label: x,
            domain: xDomain,
            tickFormat: formatFor(xs),
            inset: xDomain ? 0 : 6,
            ...(panelColumns > 1 && { ticks: 4 }),
          },
    y: {
      ...axis,
      label: y,
      grid: true,
      domain: yDomain,
      tickFormat: formatFor(ys),
      ...(isLog
        ? { type: "log", inset: 6, ticks: logTicks(low, high, panelRows > 1) }
        : { zero: scale === "errors", nice: !yDomain, insetTop: yDomain ? 0 : 6 }),
    },
    marks: [
      Plot.frame({ stroke: "#999999" }),
      // With few trials a bar can reach zero, which would stretch a logarithmic axis and flatten the curves.
      ...series.flatMap((one) => seriesMarks(one, isLog ? low / 2 : Number.NEGATIVE_INFINITY, panelColumns)),
      ...noteMarks(series, shareOfAxes),
      ...panels.map((text, panel) =>
        Plot.text([text], { ...facetOf(panel, panelColumns), frameAnchor: "top-left", dy: -16, fontWeight: "bold" }),
      ),
      ...(events.length > 0 ? eventMarks(events, [first, last], panels.length < 2) : []),
    ],
  });
  const hasErrors = points.some(({ error }) => error !== undefined);
  const rows = series
    .filter(({ isBackdrop }) => !isBackdrop)
    .flatMap((one) =>
      one.points
        .filter((point) => Number.isFinite(point.y))
        .map((point) => [one.name ?? one.label, point.x, point.y, ...(hasErrors ? [point.error] : [])]),
    );
  return {
    name,
    title,
    caption: events.length > 0 ? `${caption} Vertical lines mark ${eventsAre}.` : caption,
    svg,
    data: { columns: ["series", x, y, ...(hasErrors ? [errorName] : [])], rows },
  };
}
