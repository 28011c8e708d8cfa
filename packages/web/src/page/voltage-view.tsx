import { shortNumber } from "@dackf/formats/figures";
import type { GridFrame } from "../dashboard/messages.ts";
import type { Picture } from "./feed.ts";
import { chosenId } from "./format.ts";
import { lineThrough } from "./paths.ts";
import { Axes, Clipped, Plane, useSteadyReach } from "./plane.tsx";
import { BOTTOM, GridLines, ticks } from "./ticks.tsx";
import { LineLegend } from "./time-plot.tsx";
import { useSize } from "./use-size.ts";

const PHASES = ["a", "b", "c"].map((name) => ({ label: `phase ${name}`, key: `phase-${name}` }));
const LEFT = 34;

interface Props {
  readonly grid: GridFrame;
  /** Per unit, from the axis to the frame. */
  readonly reach: number;
}

function Waveforms({ grid: { voltages, span, sampleRate }, reach, step }: Props & { step: number }) {
  const { ref, width, height } = useSize();
  const [inner, tall] = [Math.max(1, width - LEFT), Math.max(1, height - BOTTOM)];
  const start = step - voltages.length;
  const px = (at: number) => LEFT + ((at - start) / span) * inner;
  const py = (value: number) => (tall / 2) * (1 - value / reach);
  const up = ticks(0, reach, 6);
  const across = ticks((start + span / 2) / sampleRate, span / 2 / sampleRate, Math.ceil(inner / 80));
  const line = (phase: number) =>
    lineThrough(voltages.map((sample, at) => sample && [px(start + 1 + at), py(sample.phases[phase])]));
  return (
    <div class="drawing waveforms" ref={ref}>
      <svg width={width} height={height} role="img" aria-label="The three phase voltages against time">
        <GridLines
          frame={{ left: LEFT, inner, tall }}
          across={across.map((seconds) => [px(seconds * sampleRate), `${shortNumber(seconds, 8)} s`])}
          {...{ up, reach, py }}
        />
        {PHASES.map(({ key }, phase) => (
          <path key={key} class="wave" style={{ stroke: `var(--${key})` }} d={line(phase)} />
        ))}
      </svg>
    </div>
  );
}

function ClarkePlane({ grid: { voltages, cycle }, reach }: Props) {
  const { ref, width, height } = useSize();
  const plane = new Plane({ middle: [0, 0], reach: [reach, reach] }, width, height);
  const points = voltages.map((sample) => sample?.clarke ?? null);
  const [cx, cy] = plane.pixel([0, 0]);
  return (
    <div class="drawing clarke" ref={ref}>
      <svg width={width} height={height} role="img" aria-label="The Clarke voltage in the complex plane">
        <Axes plane={plane} />
        <Clipped plane={plane}>
          <circle class="balanced" cx={cx} cy={cy} r={plane.scale} />
          <path class="wave earlier" d={plane.line(points)} />
          <path class="wave latest" d={plane.line(points.slice(-cycle - 1))} />
          <path class="estimates" d={plane.dots(points.slice(-1))} />
        </Clipped>
      </svg>
    </div>
  );
}

/** The chosen node's last few cycles: its phases against time, beside its Clarke voltage in the plane. */
export function VoltageView({ picture, grid }: { picture: Picture; grid: GridFrame }) {
  const largest = grid.voltages.reduce(
    (most, sample) => (sample ? Math.max(most, Math.hypot(...sample.clarke), ...sample.phases.map(Math.abs)) : most),
    1.1,
  );
  const reach = useSteadyReach(largest);
  const remark = grid.voltages.every((sample) => !sample)
    ? "This node has no readings."
    : `per unit of the normal peak${grid.hasZeroSequence ? "" : ", with the phases less their mean"}`;
  return (
    <section class="signal" aria-labelledby="signal-title">
      <h2 id="signal-title">
        Voltages at node {chosenId(picture, 20)} <small>{remark}</small>
      </h2>
      <div class="voltages">
        <Waveforms grid={grid} reach={reach} step={picture.frame.step} />
        <ClarkePlane grid={grid} reach={reach} />
      </div>
      <LineLegend
        lines={[...PHASES, { label: "Clarke voltage", key: "ink" }, { label: "balanced", key: "muted", dash: [3, 3] }]}
      />
    </section>
  );
}
