import { shortNumber } from "@dackf/formats/figures";
import type uPlot from "uplot";
import type { GridFrame } from "../dashboard/messages.ts";
import type { Picture } from "./feed.ts";
import { colour, type Line, LineLegend, seriesOf, useTimePlot } from "./time-plot.tsx";

const TRUTH: Line = { label: "truth", key: "ink", dash: [5, 4] };
/** In hertz, so that a steady grid's noise does not look like an event. */
const LEAST_MARGIN = 0.01;
/** Two hexadecimal digits. */
const BAND_OPACITY = "30";

/** Each estimator's frequency over the run: its mean over the nodes, in a band from the lowest to the highest. */
export function FrequencyChart({ picture, grid }: { picture: Picture; grid: GridFrame }) {
  const { seconds, trueTrend, trends, omissions } = grid;
  const lines = trends.map(({ label, kind }, at) => ({ label: at === 0 ? `${label} (this run)` : label, key: kind }));
  // The run's own is drawn last, over the others.
  const drawn = trends.toReversed();
  const ref = useTimePlot(picture, {
    data: [
      seconds,
      ...drawn.flatMap(({ high, low }) => [high, low]),
      ...drawn.map(({ mean }) => mean),
      ...(trueTrend ? [trueTrend] : []),
    ] as uPlot.AlignedData,
    stepsInUnit: grid.sampleRate,
    design: () => ({
      scale: {
        range: (_, low: number | null, high: number | null) => {
          const [least, most] = [low ?? grid.frequency, high ?? grid.frequency];
          const margin = Math.max(LEAST_MARGIN, 0.05 * (most - least));
          return [least - margin, most + margin];
        },
      },
      axis: { values: (_, splits) => splits.map((tick) => shortNumber(tick, 6)) },
      series: [
        ...lines.toReversed().flatMap((line) => [seriesOf(line, 0), seriesOf(line, 0)]),
        ...lines.map((line, at) => seriesOf(line, at === 0 ? 2.5 : 1.3)).toReversed(),
        ...(trueTrend ? [seriesOf(TRUTH, 1.2)] : []),
      ],
      bands: drawn.map(({ kind }, at) => ({ series: [2 * at + 1, 2 * at + 2], fill: colour(kind) + BAND_OPACITY })),
    }),
  });
  return (
    <section class="errors" aria-labelledby="errors-title">
      <h2 id="errors-title">
        Frequency{" "}
        <small>in Hz, against seconds: the nodes' mean and range, after start-up. {omissions.join(" ")}</small>
      </h2>
      <div class="drawing" ref={ref} role="img" aria-label={`The frequency of ${trends.length} estimators over time`} />
      <LineLegend lines={[...lines, ...(trueTrend ? [TRUTH] : [])]} />
    </section>
  );
}
