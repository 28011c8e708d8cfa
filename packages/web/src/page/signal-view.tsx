import { useState } from "preact/hooks";
import type { Frame, Pair } from "../dashboard/messages.ts";
import { ELLIPSE_DEVIATIONS } from "../map/geometry.ts";
import type { Picture } from "./feed.ts";
import { chosenId } from "./format.ts";
import { Axes, Clipped, Plane, useSteadyReach } from "./plane.tsx";
import { LegendKey, SignalKey, SignalPanel } from "./signal-panel.tsx";
import { useSize } from "./use-size.ts";

/** How far from the middle the view must reach. */
function useReach({ ellipse, usualNoise, usualError, estimates }: Frame, [x, y]: Pair, isZoomed: boolean): number {
  const furthest = estimates.reduce((most, at) => (at ? Math.max(most, Math.hypot(at[0] - x, at[1] - y)) : most), 0);
  const needed =
    Math.max(
      usualNoise > 0 && !isZoomed ? 1.15 * Math.max(usualNoise, ellipse?.long ?? 0) : 3 * usualError,
      1.1 * furthest,
      1e-9 * Math.hypot(x, y),
    ) || 1;
  return useSteadyReach(needed);
}

export function SignalView({ picture }: { picture: Picture }) {
  const { frame } = picture;
  const size = useSize();
  const { width, height } = size;
  const [isZoomed, setZoomed] = useState(false);
  const { ellipse, trail } = frame;
  const middle = trail.at(-1) ?? [0, 0];
  const reach = useReach(frame, middle, isZoomed);
  const plane = new Plane({ middle, reach: [reach, reach] }, width, height);
  const [x, y] = plane.pixel(middle);
  // Seen from inside, it would be a flat background.
  const isEllipseShown = ellipse && !(isZoomed && ellipse.long > reach);
  const id = chosenId(picture);

  const zoom = frame.usualNoise > 0 && frame.measure === "error" && (
    <button type="button" class="zoom" onClick={() => setZoomed(!isZoomed)}>
      {isZoomed ? "Zoom out" : "Zoom in"}
    </button>
  );
  const legend = (
    <>
      <SignalKey frame={frame} />
      <LegendKey mark="estimates">estimates</LegendKey>
      {frame.usualNoise > 0 || frame.readings.some(Boolean) ? (
        <LegendKey mark="readings">readings</LegendKey>
      ) : (
        <li>No sensor reads this component alone.</li>
      )}
      {ellipse && !isEllipseShown && <li>Zoom out to see the noise of node {id}.</li>}
      {isEllipseShown && (
        <LegendKey mark="noise">
          noise of node {id} ({ELLIPSE_DEVIATIONS}σ), noncircularity {ellipse.noncircularity.toFixed(2)}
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
      <Axes plane={plane} />
      <Clipped plane={plane}>
        {isEllipseShown && (
          <ellipse
            class="noise"
            rx={ellipse.long * plane.scale}
            ry={Math.max(0.5, ellipse.short * plane.scale)}
            transform={`translate(${x} ${y}) rotate(${(-ellipse.radians * 180) / Math.PI})`}
          />
        )}
        <path class="trail" d={plane.line(trail)} />
        <path class="readings" d={plane.dots(frame.readings)} />
        <path class="estimates" d={plane.dots(frame.estimates)} />
        {frame.hasTruth && trail.length > 0 && <path class="truth" d={plane.cross(middle)} />}
      </Clipped>
    </SignalPanel>
  );
}
