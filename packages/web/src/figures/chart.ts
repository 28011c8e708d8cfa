import { shortNumber } from "@dackf/formats";
import * as Plot from "@observablehq/plot";
import { DASH_ARRAYS, drawSvg, type Figure, type FigureText, type LegendEntry, WIDTH } from "./figure.ts";
import { COLOURS } from "./palette.ts";

export interface Point {
  /** Text puts the points in named columns. */
  readonly x: number | string;
  /** NaN breaks the line. */
  readonly y: number;
  /** A standard error, drawn as a bar of twice that each way. */
  readonly error?: number;
}

/** It has a line if it has a `dash`, and markers if it has a `symbol`. Series with one label share a legend entry. */
export interface Series extends LegendEntry {
  readonly points: readonly Point[];
  /** Its name in the CSV file, if the label does not tell it from another series. */
  readonly name?: string;
  readonly isFaint?: boolean;
}

export interface Chart extends FigureText {
  readonly x: string;
  readonly y: string;
  readonly series: readonly Series[];
  /** `errors` is logarithmic if the values span a wide range, and `plane` gives both axes the same scale. */
  readonly scale?: "errors" | "plane";
  /** Moments to mark on the x axis. */
  readonly events?: readonly { readonly step: number; readonly description: string }[];
}

const MOST_EVENT_LINES = 150;
const MOST_EVENT_LABELS = 24;
const MOST_NAMED_COLUMNS = 60;
const FRAME = { width: WIDTH - 88, height: 316 };

function extent(values: readonly number[]): [number, number] {
  return values.reduce<[number, number]>(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY],
  );
}

function seriesMarks({ points, colour, dash, symbol, isFaint }: Series, floor: number): Plot.Markish[] {
  const at = { x: "x", y: "y", clip: true };
  const barred = points.filter(({ error }) => error);
  const bar =
    (sign: number) =>
    ({ y, error = 0 }: Point) =>
      Math.max(y + 2 * sign * error, y / 100, floor);
  return [
    barred.length > 0 ? Plot.ruleX(barred, { x: "x", y1: bar(-1), y2: bar(1), stroke: colour }) : null,
    dash
      ? Plot.line(points, {
          ...at,
          stroke: colour,
          strokeWidth: isFaint ? 1 : 1.8,
          strokeOpacity: isFaint ? 0.7 : 1,
          strokeDasharray: DASH_ARRAYS[dash],
        })
      : null,
    symbol
      ? Plot.dot(points, {
          ...at,
          clip: false,
          fill: colour,
          fillOpacity: isFaint ? 0.45 : 1,
          symbol: symbol as Plot.SymbolType,
          r: isFaint || points.length > 100 ? 1.6 : 3.2,
        })
      : null,
  ];
}

function eventMarks(all: NonNullable<Chart["events"]>, [first, last]: [number, number]): Plot.Markish[] {
  const byStep = new Map<number, { step: number; description: string; others: number }>();
  for (const event of all)
    byStep.set(event.step, { ...event, ...byStep.get(event.step), others: (byStep.get(event.step)?.others ?? -1) + 1 });
  const events = [...byStep.values()];
  const spaced = (pixels: number) => {
    let previous = Number.NEGATIVE_INFINITY;
    return events.filter(({ step }) => {
      const isClear = ((step - previous) / (last - first || 1)) * FRAME.width >= pixels;
      if (isClear) previous = step;
      return isClear;
    });
  };
  const lines = spaced(FRAME.width / MOST_EVENT_LINES);
  const labels = events.length <= MOST_EVENT_LABELS ? spaced(13) : [];
  const text = ({ description, others }: (typeof events)[number]) =>
    (description.length > 28 ? `${description.slice(0, 27)}…` : description) +
    (others > 0 ? ` and ${others} more` : "");
  return [
    Plot.ruleX(lines, {
      x: "step",
      stroke: COLOURS.black,
      strokeWidth: 0.8,
      strokeOpacity: labels.length > 0 ? 0.6 : 0.25,
    }),
    Plot.text(labels, {
      x: "step",
      text,
      frameAnchor: "top",
      rotate: -90,
      textAnchor: "end",
      lineAnchor: "bottom",
      dx: -3,
      dy: 4,
      fontSize: 11,
      fill: COLOURS.black,
      stroke: "#ffffff",
    }),
  ];
}

function logTicks(low: number, high: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const multiples = high < 30 * low ? [1, 1.5, 2, 3, 5, 7] : high < 1000 * low ? [1, 2, 5] : [1];
  const stride = Math.ceil((last - first) / 10);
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

export function drawChart({ name, title, caption, x, y, series, scale, events = [] }: Chart): Figure {
  const points = series.flatMap((one) => one.points).filter((point) => Number.isFinite(point.y));
  const xs = points.flatMap((point) => (typeof point.x === "number" ? [point.x] : []));
  const ys = points.map((point) => point.y);
  const columns = [...new Set(points.flatMap((point) => (typeof point.x === "string" ? [point.x] : [])))];
  const [low, high] = extent(ys);
  const isLog = scale === "errors" && low > 0 && high > 5 * low;
  const [xDomain, yDomain] = scale === "plane" && points.length > 0 ? equalScales(xs, ys) : [];
  const longest = Math.min(14, Math.max(0, ...columns.map(({ length }) => length)));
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
  const extraBottom = isCrowded ? 5 * longest : 0;
  const svg = drawSvg(title, [...legend.values()], {
    height: 380 + extraBottom,
    marginBottom: 48 + extraBottom,
    // Room for longer numbers beside the axis's title.
    ...(!yDomain &&
      (Math.max(-low, high) >= 1e4 || Math.abs(high) < 0.01 || (isLog && low < 0.01)) && { marginLeft: 88 }),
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
            tickFormat: (id: string) => (id.length > 14 ? `${id.slice(0, 13)}…` : id),
          }
        : { ...axis, label: x, domain: xDomain, tickFormat: formatFor(xs), inset: xDomain ? 0 : 6 },
    y: {
      ...axis,
      label: y,
      grid: true,
      domain: yDomain,
      tickFormat: formatFor(ys),
      ...(isLog
        ? { type: "log", inset: 6, ticks: logTicks(low, high) }
        : { zero: scale === "errors", nice: !yDomain, insetTop: yDomain ? 0 : 6 }),
    },
    marks: [
      Plot.frame({ stroke: "#999999" }),
      // With few trials a bar can reach zero, which would stretch a logarithmic axis and flatten the curves.
      ...series.flatMap((one) => seriesMarks(one, isLog ? low / 2 : Number.NEGATIVE_INFINITY)),
      ...(events.length > 0 ? eventMarks(events, extent(xs)) : []),
    ],
  });
  const hasErrors = points.some(({ error }) => error !== undefined);
  const rows = series.flatMap((one) =>
    one.points
      .filter((point) => Number.isFinite(point.y))
      .map((point) => [one.name ?? one.label, point.x, point.y, ...(hasErrors ? [point.error] : [])]),
  );
  return {
    name,
    title,
    caption: events.length > 0 ? `${caption} Vertical lines mark faults.` : caption,
    svg,
    data: { columns: ["series", x, y, ...(hasErrors ? ["stderr"] : [])], rows },
  };
}
