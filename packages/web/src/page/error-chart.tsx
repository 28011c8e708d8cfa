import { shortNumber } from "@dackf/formats/figures";
import { useEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import type { Overview } from "../dashboard/messages.ts";
import { mergedLabel } from "../merged-label.ts";
import type { Picture } from "./feed.ts";
import { clipped, errorUnit } from "./format.ts";
import { useSize } from "./use-size.ts";

const SMOOTHED_STEPS = 20;
const LEAST_STEPS_SHOWN = 50;
const LONGEST_LABEL = 36;
const RECOVERY = /^(restart|resume|heal|reunite|repair|loss 0%|delay 0 ms)| returned$/;
/** A baseline with noiseless readings has only rounding for its error, and must not flatten the rest. */
const MOST_SPAN = 1e4;
const DARK = matchMedia("(prefers-color-scheme: dark)");

interface Line {
  readonly label: string;
  /** Names its colour in theme.css. */
  readonly key: string;
  readonly dash?: number[];
}

const BASELINES: Readonly<Record<string, Line>> = {
  "central-ackf": { label: "central filter", key: "central", dash: [6, 4] },
  "d-ackf": { label: "D-ACKF", key: "strict", dash: [6, 4] },
  "d-ckf": { label: "D-CKF", key: "strict", dash: [6, 4] },
  "local-ackf": { label: "no cooperation", key: "local", dash: [2, 3] },
};

function linesOf({ baselines, hasTheory }: Overview): Line[] {
  return [
    { label: "network mean", key: "mean" },
    { label: "worst node", key: "worst" },
    ...baselines.map((algorithm) => BASELINES[algorithm]),
    ...(hasTheory ? [{ label: "theory", key: "ink", dash: [10, 3, 2, 3] }] : []),
  ];
}

/** Each series as the root of its trailing mean, since one step's error is too noisy to read. */
function plotted({ history, stepsInBin, overview, status }: Picture): uPlot.AlignedData {
  const window = Math.ceil(Math.max(SMOOTHED_STEPS, status.finishedSteps / 100) / stepsInBin);
  const series = linesOf(overview).map((_, line) =>
    history.map((row, at) => {
      const values = history.slice(Math.max(0, at + 1 - window), at + 1).flatMap((earlier) => earlier[line] ?? []);
      return row[line] === null ? null : Math.sqrt(values.reduce((a, b) => a + b) / values.length) || null;
    }),
  );
  return [history.map((_, at) => Math.min((at + 1) * stepsInBin, status.finishedSteps)), ...series];
}

const colour = (name: string) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

function drawMarks(plot: uPlot, { events, status, frame }: Picture): void {
  const { ctx, bbox } = plot;
  const ratio = uPlot.pxRatio;
  const rule = (step: number, style: string, width: number) => {
    const x = Math.round(plot.valToPos(step, "x", true));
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

export function ErrorChart({ picture }: { picture: Picture }) {
  const { overview, request } = picture;
  const { ref, width, height } = useSize();
  const plot = useRef<uPlot | undefined>(undefined);
  const latest = useRef(picture);
  latest.current = picture;
  const [isDark, setDark] = useState(DARK.matches);
  useEffect(() => DARK.addEventListener("change", () => setDark(DARK.matches)), []);

  useEffect(() => {
    if (!ref.current || width === 0) return;
    const axis = {
      stroke: colour("muted"),
      font: "11px system-ui, sans-serif",
      grid: { stroke: colour("grid"), width: 1 },
      ticks: { show: false },
    };
    const logTicks = (_: uPlot, __: number, low: number, high: number) => {
      const multiples = high < 8 * low ? [1, 1.5, 2, 3, 4, 5, 7] : high < 200 * low ? [1, 2, 5] : [1];
      const [first, span] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high / low)) + 1];
      const stride = Math.ceil(span / 7);
      return Array.from({ length: Math.ceil(span / stride) }, (___, at) =>
        multiples.map((multiple) => multiple * 10 ** (first + at * stride)),
      )
        .flat()
        .filter((tick) => tick >= low && tick <= high);
    };
    plot.current = new uPlot(
      {
        width,
        height,
        padding: [18, 22, 0, 0],
        legend: { show: false },
        cursor: { show: false },
        scales: {
          x: { time: false, range: () => [0, Math.max(LEAST_STEPS_SHOWN, latest.current.status.finishedSteps + 1)] },
          y: {
            distr: 3,
            range: (_, low, high) =>
              low > 0 && high >= low ? [Math.max(low, high / MOST_SPAN) / 1.2, high * 1.2] : [0.1, 1],
          },
        },
        axes: [
          { ...axis, size: 22, gap: 2 },
          {
            ...axis,
            size: 54,
            splits: logTicks,
            filter: (_, splits) => splits,
            values: (_, splits) => splits.map((tick) => shortNumber(tick)),
          },
        ],
        series: [
          {},
          ...linesOf(overview).map(({ label, key, dash }) => ({
            label,
            stroke: colour(key),
            width: key === "mean" ? 2.5 : 1.4,
            dash: dash?.map((length) => length * uPlot.pxRatio),
            points: { show: false },
          })),
        ],
        hooks: { draw: [(drawn) => drawMarks(drawn, latest.current)] },
      },
      plotted(latest.current),
      ref.current,
    );
    return () => plot.current?.destroy();
  }, [overview, width, height, isDark]);
  useEffect(() => plot.current?.setData(plotted(picture)), [picture]);

  const { name } = overview.components[request.component];
  const unit = errorUnit(picture);
  const isError = picture.frame.measure === "error";
  const lastEvent = picture.events.at(-1);
  return (
    <section class="errors" aria-labelledby="errors-title">
      <h2 id="errors-title">
        {isError ? "Error" : "Innovations"} by step{" "}
        <small>
          a running root mean square{isError ? `, of ${name}` : ""}
          {unit && ` (${unit})`}; lower is better
        </small>
      </h2>
      <div
        class="drawing"
        ref={ref}
        role="img"
        aria-label={`The error over ${picture.history.length} points in time${lastEvent ? `. The last fault: ${lastEvent.text}` : ""}`}
      />
      <ul class="legend">
        {linesOf(overview).map(({ label, key, dash }) => (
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
    </section>
  );
}
