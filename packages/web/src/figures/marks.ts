import * as Plot from "@observablehq/plot";
import { clipped, mergedLabel } from "../words.ts";
import { DASH_ARRAYS, facetOf, type LegendEntry, WIDTH } from "./figure.ts";
import { COLOURS } from "./palette.ts";

export interface Point {
  /** Text puts the points in named columns. */
  readonly x: number | string;
  /** NaN breaks the line. */
  readonly y: number;
  /** A standard error, drawn as a bar of twice that each way. */
  readonly error?: number;
  /** Text to write beside it. */
  readonly note?: string;
}

/** It has a line if it has a `dash`, and markers if it has a `symbol`. Series with one label share a legend entry. */
export interface Series extends LegendEntry {
  readonly points: readonly Point[];
  /** Its name in the CSV file, if the label does not tell it from another series. */
  readonly name?: string;
  readonly isFaint?: boolean;
  /** Its errors are drawn as a band of so many of them each way, and not as bars. */
  readonly band?: number;
  /** In a chart of panels, the place of its own. */
  readonly panel?: number;
  /** It only repeats what another panel shows, so the CSV file leaves it out. */
  readonly isBackdrop?: boolean;
}

export interface ChartEvent {
  readonly step: number;
  readonly description: string;
}

const MOST_EVENT_LINES = 150;
const MOST_EVENT_LABELS = 24;
const LONGEST_EVENT_LABEL = 48;
export const FRAME = { width: WIDTH - 88, height: 316 };

export function seriesMarks(
  { points, colour, dash, symbol, isFaint, band, panel }: Series,
  floor: number,
  columns: number,
): Plot.Markish[] {
  const facet = facetOf(panel, columns);
  const at = { x: "x", y: "y", clip: true, ...facet };
  const barred = points.filter(({ error }) => error);
  const bar =
    (sign: number) =>
    ({ y, error = 0 }: Point) =>
      Math.max(y + (band ?? 2) * sign * error, band ? floor : Math.max(y / 100, floor));
  const span = { x: "x", y1: bar(-1), y2: bar(1), ...facet };
  return [
    band ? Plot.areaY(points, { ...span, fill: colour, fillOpacity: 0.25, clip: true }) : null,
    barred.length > 0 && !band ? Plot.ruleX(barred, { ...span, stroke: colour }) : null,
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

export function eventMarks(
  all: readonly ChartEvent[],
  [first, last]: [number, number],
  hasRoom: boolean,
): Plot.Markish[] {
  const groupedBy = (pixels: number) => {
    const groups: { step: number; descriptions: string[] }[] = [];
    for (const { step, description } of all.toSorted((a, b) => a.step - b.step)) {
      const open = groups.at(-1);
      if (open && ((step - open.step) / (last - first || 1)) * FRAME.width < pixels)
        open.descriptions.push(description);
      else groups.push({ step, descriptions: [description] });
    }
    return groups;
  };
  const lines = groupedBy(FRAME.width / MOST_EVENT_LINES);
  const labels = hasRoom && lines.length <= MOST_EVENT_LABELS ? groupedBy(13) : [];
  const text = ({ descriptions }: (typeof labels)[number]) =>
    mergedLabel(
      descriptions.map((description) => clipped(description, 28)),
      LONGEST_EVENT_LABEL,
    );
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

/** Writes each point's note beside it, moved up or down until it covers no other. `place` gives a point's share of each axis. */
export function noteMarks(
  series: readonly Series[],
  place: (point: Point) => readonly [number, number],
): Plot.Markish[] {
  const taken: { left: number; right: number; top: number }[] = [];
  return series.flatMap(({ points }) =>
    points.flatMap((point) => {
      if (!point.note || !Number.isFinite(point.y)) return [];
      const [across, up] = place(point);
      const width = 7 * point.note.length + 8;
      const isOnLeft = across * FRAME.width + width > FRAME.width;
      const left = across * FRAME.width - (isOnLeft ? width : 0);
      const box = (dy: number) => ({ left, right: left + width, top: (1 - up) * FRAME.height + dy });
      const isFree = (dy: number) =>
        taken.every(
          (other) => other.right < left || other.left > left + width || Math.abs(other.top - box(dy).top) >= 12,
        );
      const dy = [-7, 7, -19, 19, -31, 31].find(isFree);
      if (dy === undefined) return [];
      taken.push(box(dy));
      const beside = { dx: isOnLeft ? -7 : 7, dy, textAnchor: isOnLeft ? "end" : "start" } as const;
      return [
        Plot.text([point], {
          x: "x",
          y: "y",
          text: "note",
          fontSize: 12,
          fill: COLOURS.black,
          stroke: "#ffffff",
          ...beside,
        }),
      ];
    }),
  );
}
