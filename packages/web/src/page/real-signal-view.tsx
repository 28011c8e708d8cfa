import type { Pair, RealSample } from "../dashboard/messages.ts";
import type { Picture } from "./feed.ts";
import { chosenId } from "./format.ts";
import { dotsAt, lineThrough } from "./paths.ts";
import { LegendKey, SignalKey, SignalPanel } from "./signal-panel.tsx";
import { BOTTOM, GridLines, labelRoom, ticks } from "./ticks.tsx";
import { useSize } from "./use-size.ts";

/** Room for the dots and the label of the last step. */
const INSET = 16;
const LEAST_STEPS = 10;

/** A real signal against time: the chosen node's last steps, and every node's estimate at the last of them. */
export function RealSignalView({ picture, series }: { picture: Picture; series: readonly RealSample[] }) {
  const { frame } = picture;
  const size = useSize();
  const { width, height } = size;
  const latest = frame.estimates.map((at) => at?.[0] ?? null);
  const values = [...series.flatMap(({ signal, estimate, reading }) => [signal, estimate, reading]), ...latest].filter(
    (value) => value !== null,
  );
  const low = values.reduce((least, value) => Math.min(least, value), values[0] ?? 0);
  const high = values.reduce((most, value) => Math.max(most, value), low);
  const middle = (low + high) / 2;
  const reach = Math.max(0.55 * (high - low), 1e-9 * Math.abs(middle)) || 1;
  const first = series[0]?.step ?? 1;
  const span = Math.max(LEAST_STEPS, frame.step - first);

  const up = ticks(middle, reach, 6);
  const left = labelRoom(middle, reach);
  const [inner, tall] = [Math.max(1, width - left), Math.max(1, height - BOTTOM)];
  const across = ticks(first + span / 2, span / 2, Math.min(span, Math.ceil(inner / 70)));
  const px = (step: number) => left + INSET + ((step - first) / span) * (inner - 2 * INSET);
  const py = (value: number) => (tall / 2) * (1 - (value - middle) / reach);
  const pixel = (step: number, value: number | null): Pair | null => (value === null ? null : [px(step), py(value)]);
  const pixelsOf = (key: "signal" | "estimate" | "reading") => series.map((sample) => pixel(sample.step, sample[key]));

  const legend = (
    <>
      <SignalKey frame={frame} />
      <LegendKey mark="own-estimate">estimate of node {chosenId(picture)}</LegendKey>
      {series.some(({ reading }) => reading !== null) && <LegendKey mark="readings">its readings</LegendKey>}
      <LegendKey mark="estimates">all estimates</LegendKey>
    </>
  );
  return (
    <SignalPanel picture={picture} size={size} axes=", by step" manner="against time" legend={legend}>
      <GridLines
        frame={{ left, inner, tall }}
        across={across.map((step) => [px(step), String(step)])}
        {...{ up, reach, py }}
      />
      <path class="readings" d={dotsAt(pixelsOf("reading"))} />
      <path class="truth" d={lineThrough(pixelsOf("signal"))} />
      <path class="own-estimate" d={lineThrough(pixelsOf("estimate"))} />
      <path class="estimates" d={dotsAt(latest.map((value) => pixel(frame.step, value)))} />
    </SignalPanel>
  );
}
