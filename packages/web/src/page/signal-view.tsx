import { useRef, useState } from "preact/hooks";
import type { Frame, Pair } from "../dashboard/messages.ts";
import type { Picture } from "./feed.ts";
import { clipped } from "./format.ts";
import { LegendKey, SignalPanel } from "./signal-panel.tsx";
import { labelRoom, tickLabel, ticks, UprightLabels } from "./ticks.tsx";
import { useSize } from "./use-size.ts";

const BOTTOM = 20;

/** How far from the middle the view must reach. It keeps its scale until that is clearly wrong, so that it does not pump. */
function useReach({ ellipse, usualNoise, usualError, estimates }: Frame, [x, y]: Pair, isZoomed: boolean): number {
  const held = useRef(0);
  const furthest = estimates.reduce((most, at) => (at ? Math.max(most, Math.hypot(at[0] - x, at[1] - y)) : most), 0);
  const needed =
    Math.max(
      usualNoise > 0 && !isZoomed ? 1.15 * Math.max(usualNoise, ellipse?.long ?? 0) : 3 * usualError,
      1.1 * furthest,
      1e-9 * Math.hypot(x, y),
    ) || 1;
  if (needed > held.current || needed < held.current / 2) held.current = 1.1 * needed;
  return held.current;
}

export function SignalView({ picture }: { picture: Picture }) {
  const { overview, frame, request } = picture;
  const size = useSize();
  const { width, height } = size;
  const [isZoomed, setZoomed] = useState(false);
  const { ellipse, trail } = frame;
  const middle = trail.at(-1) ?? [0, 0];
  const reach = useReach(frame, middle, isZoomed);
  const left = labelRoom(middle[1], reach);
  const [inner, tall] = [Math.max(1, width - left), Math.max(1, height - BOTTOM)];
  const scale = Math.min(inner, tall) / 2 / reach;
  const px = (x: number) => inner / 2 + (x - middle[0]) * scale;
  const py = (y: number) => tall / 2 - (y - middle[1]) * scale;
  const dots = (points: readonly (Pair | null)[]) =>
    points.map((at) => (at ? `M${px(at[0]).toFixed(1)} ${py(at[1]).toFixed(1)}h0` : "")).join("");
  const [across, up] = [
    ticks(middle[0], inner / 2 / scale, Math.ceil(inner / 70)),
    ticks(middle[1], tall / 2 / scale, 6),
  ];
  const id = clipped(overview.nodes[request.node].id, 14);

  const zoom = frame.usualNoise > 0 && frame.measure === "error" && (
    <button type="button" class="zoom" onClick={() => setZoomed(!isZoomed)}>
      {isZoomed ? "Zoom out" : "Zoom in"}
    </button>
  );
  const legend = (
    <>
      <LegendKey mark="estimates">estimates</LegendKey>
      {frame.usualNoise > 0 || frame.readings.some(Boolean) ? (
        <LegendKey mark="readings">readings</LegendKey>
      ) : (
        <li>No sensor reads this component alone.</li>
      )}
      {ellipse && (
        <LegendKey mark="noise">
          noise of node {id} (2σ), noncircularity {ellipse.noncircularity.toFixed(2)}
        </LegendKey>
      )}
    </>
  );
  return (
    <SignalPanel
      picture={picture}
      size={size}
      axes=": real across, imaginary up"
      manner="in the complex plane"
      control={zoom}
      legend={legend}
    >
      {across.map(
        (x) =>
          px(x) < inner - 4 * tickLabel(x, reach).length && (
            <text key={x} class="tick" x={left + px(x)} y={height - 5} text-anchor="middle">
              {tickLabel(x, reach)}
            </text>
          ),
      )}
      <UprightLabels values={up} reach={reach} left={left} py={py} />
      <svg x={left} width={inner} height={tall} aria-hidden="true">
        <path
          class="grid"
          d={[...across.map((x) => `M${px(x)} 0V${tall}`), ...up.map((y) => `M0 ${py(y)}H${inner}`)].join("")}
        />
        {ellipse && (
          <ellipse
            class="noise"
            rx={ellipse.long * scale}
            ry={Math.max(0.5, ellipse.short * scale)}
            transform={`translate(${inner / 2} ${tall / 2}) rotate(${(-ellipse.radians * 180) / Math.PI})`}
          />
        )}
        <polyline class="trail" points={trail.map(([x, y]) => `${px(x)},${py(y)}`).join(" ")} />
        <path class="readings" d={dots(frame.readings)} />
        <path class="estimates" d={dots(frame.estimates)} />
        {frame.hasTruth && trail.length > 0 && <path class="truth" d={`M${inner / 2 - 9} ${tall / 2}h18m-9 -9v18`} />}
      </svg>
    </SignalPanel>
  );
}
