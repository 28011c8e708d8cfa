import { shortNumber } from "@dackf/formats/figures";
import type uPlot from "uplot";
import type { Overview } from "../dashboard/messages.ts";
import { squaredUnit } from "../words.ts";
import type { Picture } from "./feed.ts";
import { errorUnit } from "./format.ts";
import { type Line, LineLegend, seriesOf, useTimePlot } from "./time-plot.tsx";

const SMOOTHED_STEPS = 20;
/** A baseline with noiseless readings has only rounding for its error, and must not flatten the rest. */
const MOST_SPAN = 1e8;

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

/** Each series as its trailing mean, since one step's error is too noisy to read. */
function plotted({ history, stepsInBin, overview, status }: Picture): uPlot.AlignedData {
  const window = Math.ceil(Math.max(SMOOTHED_STEPS, status.finishedSteps / 100) / stepsInBin);
  const series = linesOf(overview).map((_, line) =>
    history.map((row, at) => {
      const values = history.slice(Math.max(0, at + 1 - window), at + 1).flatMap((earlier) => earlier[line] ?? []);
      return row[line] === null ? null : values.reduce((a, b) => a + b) / values.length || null;
    }),
  );
  return [history.map((_, at) => Math.min((at + 1) * stepsInBin, status.finishedSteps)), ...series];
}

function logTicks(_: uPlot, __: number, low: number, high: number): number[] {
  const multiples = high < 8 * low ? [1, 1.5, 2, 3, 4, 5, 7] : high < 200 * low ? [1, 2, 5] : [1];
  const [first, span] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high / low)) + 1];
  const stride = Math.ceil(span / 7);
  return Array.from({ length: Math.ceil(span / stride) }, (___, at) =>
    multiples.map((multiple) => multiple * 10 ** (first + at * stride)),
  )
    .flat()
    .filter((tick) => tick >= low && tick <= high);
}

export function ErrorChart({ picture }: { picture: Picture }) {
  const { overview, request } = picture;
  const ref = useTimePlot(picture, {
    data: plotted(picture),
    design: () => ({
      scale: {
        distr: 3,
        range: (_, low, high) =>
          low > 0 && high >= low ? [Math.max(low, high / MOST_SPAN) / 1.2, high * 1.2] : [0.1, 1],
      },
      axis: {
        splits: logTicks,
        filter: (_, splits) => splits,
        values: (_, splits) => splits.map((tick) => shortNumber(tick)),
      },
      series: linesOf(overview).map((line) => seriesOf(line, line.key === "mean" ? 2.5 : 1.4)),
    }),
  });

  const { name } = overview.components[request.component];
  const unit = errorUnit(picture);
  const isError = picture.frame.measure === "error";
  const lastEvent = picture.events.at(-1);
  return (
    <section class="errors" aria-labelledby="errors-title">
      <h2 id="errors-title">
        {isError ? "Error" : "Innovations"} by step{" "}
        <small>
          a running {isError ? `MSE of ${name}` : "mean square"}
          {unit && ` in ${squaredUnit(unit)}`}; lower is better
        </small>
      </h2>
      <div
        class="drawing"
        ref={ref}
        role="img"
        aria-label={`The error over ${picture.history.length} points in time${lastEvent ? `. The last fault: ${lastEvent.text}` : ""}`}
      />
      <LineLegend lines={linesOf(overview)} />
    </section>
  );
}
