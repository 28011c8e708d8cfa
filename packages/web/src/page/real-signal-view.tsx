import type { Pair, RealSample } from "../dashboard/messages.ts";
import type { Picture } from "./feed.ts";
import { clipped } from "./format.ts";
import { LegendKey, SignalKey, SignalPanel } from "./signal-panel.tsx";
import { labelRoom, ticks, UprightLabels } from "./ticks.tsx";
import { useSize } from "./use-size.ts";

const BOTTOM = 20;
/** Room for the dots of the last step. */
const INSET = 10;
const LEAST_STEPS = 10;

/** A real signal against time: the chosen node's last steps, and every node's estimate at the last of them. */
export function RealSignalView({ picture, series }: { picture: Picture; series: readonly RealSample[] }) {
  const { overview, frame, request } = picture;
  const size = useSize();
  const { width, height } = size;
  const latest = frame.estimates.flatMap((at): Pair[] => (at ? [[frame.step, at[0]]] : []));
  const values = [
    ...series.flatMap(({ signal, estimate, reading }) => [signal, estimate, reading]),
    ...latest.map(([, value]) => value),
  ].filter((value) => value !== null);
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
  const place = (step: number, value: number) => `${px(step).toFixed(1)} ${py(value).toFixed(1)}`;
  const line = (key: "signal" | "estimate") =>
    series
      .map(({ step, [key]: value }, at) =>
        value === null ? "" : `${(series[at - 1]?.[key] ?? null) === null ? "M" : "L"}${place(step, value)}`,
      )
      .join("");
  const dots = (points: readonly Pair[]) => points.map(([step, value]) => `M${place(step, value)}h0`).join("");
  const readings = series.flatMap(({ step, reading }): Pair[] => (reading === null ? [] : [[step, reading]]));
  const id = clipped(overview.nodes[request.node].id, 14);

  const legend = (
    <>
      <SignalKey frame={picture.frame} />
      <LegendKey mark="own-estimate">estimate of node {id}</LegendKey>
      {readings.length > 0 && <LegendKey mark="readings">its readings</LegendKey>}
      <LegendKey mark="estimates">all estimates</LegendKey>
    </>
  );
  return (
    <SignalPanel picture={picture} size={size} axes=", by step" manner="against time" legend={legend}>
      {across.map((step) => (
        <text
          key={step}
          class="tick"
          x={Math.min(px(step), width - 4 * String(step).length)}
          y={height - 5}
          text-anchor="middle"
        >
          {step}
        </text>
      ))}
      <UprightLabels values={up} reach={reach} left={left} py={py} />
      <path
        class="grid"
        d={[
          ...across.map((step) => `M${px(step)} 0V${tall}`),
          ...up.map((value) => `M${left} ${py(value)}h${inner}`),
        ].join("")}
      />
      <path class="readings" d={dots(readings)} />
      <path class="truth" d={line("signal")} />
      <path class="own-estimate" d={line("estimate")} />
      <path class="estimates" d={dots(latest)} />
    </SignalPanel>
  );
}
