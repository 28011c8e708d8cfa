// What the charts of a whole run share: their life cycle, their marks for faults and for the slider, and their legend.
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { clipped, mergedLabel } from "../words.ts";
import type { Picture } from "./feed.ts";
import { useSize } from "./use-size.ts";

const LEAST_STEPS_SHOWN = 50;
const LONGEST_LABEL = 36;
const RECOVERY = /^(restart|resume|heal|reunite|repair|loss 0%|delay 0 ms)| returned$/;
const DARK = matchMedia("(prefers-color-scheme: dark)");

export interface Line {
  readonly label: string;
  /** Names its colour in theme.css. */
  readonly key: string;
  readonly dash?: number[];
}

export const colour = (name: string) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

function drawMarks(plot: uPlot, { events, status, frame }: Picture, stepsInUnit: number): void {
  const { ctx, bbox } = plot;
  const ratio = uPlot.pxRatio;
  const rule = (step: number, style: string, width: number) => {
    const x = Math.round(plot.valToPos(step / stepsInUnit, "x", true));
    ctx.fillStyle = style;
    ctx.fillRect(x, bbox.top, width * ratio, bbox.height);
    return x;
  };
  ctx.save();
  ctx.font = `${11 * ratio}px system-ui, sans-serif`;
  ctx.globalAlpha = events.length > 40 ? 0.25 : 0.7;
  const colourOf = (texts: readonly string[]) => colour(texts.every((text) => RECOVERY.test(text)) ? "good" : "danger");
  const marks = events.map(({ step, text }) => ({ text, x: rule(step, colourOf([text]), 1) }));
  ctx.globalAlpha = 1;
  ctx.textAlign = "right";
  ctx.textBaseline = "alphabetic";
  // From the newest back. A label takes in every earlier fault whose own it would cover, and its arrow sits on the last.
  for (let newest = marks.pop(); newest; newest = marks.pop()) {
    const texts = [newest.text];
    const label = () =>
      `${mergedLabel(
        texts.map((text) => clipped(text, 22)),
        LONGEST_LABEL,
      )} ▾`;
    const end = () => Math.max(newest.x + 4 * ratio, ctx.measureText(label()).width);
    while (marks.length > 0 && marks[marks.length - 1].x > end() - ctx.measureText(label()).width - 12 * ratio)
      texts.unshift(...marks.splice(-1).map(({ text }) => text));
    ctx.fillStyle = colourOf(texts);
    ctx.fillText(label(), end(), bbox.top - 4 * ratio);
  }
  if (status.phase === "stored") rule(frame.step, colour("ink"), 2);
  ctx.restore();
}

export function seriesOf({ label, key, dash }: Line, width: number): uPlot.Series {
  return {
    label,
    stroke: colour(key),
    width,
    dash: dash?.map((length) => length * uPlot.pxRatio),
    points: { show: false },
  };
}

interface TimePlot {
  readonly data: uPlot.AlignedData;
  /** How many steps make one unit of the x axis. Default: 1. */
  readonly stepsInUnit?: number;
  /** It is asked again when the run, the size, the theme or the number of series changes. */
  design(): { scale: uPlot.Scale; axis: uPlot.Axis; series: uPlot.Series[]; bands?: uPlot.Band[] };
}

/** Returns a ref for the element to draw in. */
export function useTimePlot(picture: Picture, { data, stepsInUnit = 1, design }: TimePlot) {
  const { ref, width, height } = useSize();
  const plot = useRef<uPlot | undefined>(undefined);
  const latest = useRef(picture);
  latest.current = picture;
  const [isDark, setDark] = useState(DARK.matches);
  useEffect(() => DARK.addEventListener("change", () => setDark(DARK.matches)), []);

  useEffect(() => {
    if (!ref.current || width === 0) return;
    const plain = {
      stroke: colour("muted"),
      font: "11px system-ui, sans-serif",
      grid: { stroke: colour("grid"), width: 1 },
      ticks: { show: false },
    };
    const { scale, axis, series, bands = [] } = design();
    const end = () => Math.max(LEAST_STEPS_SHOWN, latest.current.status.finishedSteps + 1) / stepsInUnit;
    plot.current = new uPlot(
      {
        width,
        height,
        padding: [18, 22, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: { x: { time: false, range: () => [0, end()] }, y: scale },
        axes: [
          { ...plain, size: 22, gap: 2 },
          { ...plain, size: 54, ...axis },
        ],
        series: [{}, ...series],
        bands,
        hooks: { draw: [(drawn) => drawMarks(drawn, latest.current, stepsInUnit)] },
      },
      data,
      ref.current,
    );
    return () => plot.current?.destroy();
  }, [picture.overview, width, height, isDark, data.length]);
  useEffect(() => plot.current?.setData(data), [picture]);
  return ref;
}

export function LineLegend({ lines }: { lines: readonly Line[] }) {
  return (
    <ul class="legend">
      {lines.map(({ label, key, dash }) => (
        <li key={key}>
          <svg width="22" height="8" aria-hidden="true">
            <path
              d="M0 4H22"
              stroke-width="2.5"
              stroke-dasharray={dash?.join(" ")}
              style={{ stroke: `var(--${key})` }}
            />
          </svg>
          {label}
        </li>
      ))}
    </ul>
  );
}
