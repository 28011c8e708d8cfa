import { useRef } from "preact/hooks";
import type { MapFrame, Pair } from "../dashboard/messages.ts";
import { closeUpReach } from "../map/geometry.ts";
import type { Picture } from "./feed.ts";
import { EllipseKey, Loci, OffViewNote, Target, targetOf } from "./map-marks.tsx";
import { Axes, Clipped, Plane, useSteadyReach } from "./plane.tsx";
import { LegendKey, SignalPanel } from "./signal-panel.tsx";
import { useSize } from "./use-size.ts";

/** The view reaches at least so many times the network's usual error, which holds it still while all is well. */
const USUAL_ERRORS = 4;

/** The map around the target, near enough to tell the estimates apart. */
export function CloseUp({ picture, map }: { picture: Picture; map: MapFrame }) {
  const { frame, request } = picture;
  const size = useSize();
  const middle = useRef<Pair>([0, 0]);
  middle.current = targetOf(map) ?? middle.current;
  const needed = closeUpReach(middle.current, map.estimates, map.estimates[request.node], map.ellipse);
  const reach = useSteadyReach(
    Math.max(1.15 * needed, frame.measure === "error" ? USUAL_ERRORS * frame.usualError : needed * 1.5) || 1,
  );
  const plane = new Plane({ middle: middle.current, reach: [reach, reach] }, size.width, size.height);
  const marks = { picture, map, plane };
  const legend = (
    <>
      {frame.hasTruth ? (
        <LegendKey mark="truth">truth</LegendKey>
      ) : (
        <li>With no truth, the view follows the median estimate.</li>
      )}
      <LegendKey mark="estimates">estimates</LegendKey>
      {frame.readings.some(Boolean) && <LegendKey mark="readings">readings of position</LegendKey>}
      <EllipseKey {...marks} />
    </>
  );
  return (
    <SignalPanel
      picture={picture}
      title="Close-up"
      size={size}
      axes=": x across, y up"
      manner="around the target"
      control={<OffViewNote {...marks} />}
      legend={legend}
    >
      <Axes plane={plane} />
      <Loci {...marks} />
      <Clipped plane={plane}>
        <path class="readings" d={plane.dots(frame.readings)} />
      </Clipped>
      <Target {...marks} />
    </SignalPanel>
  );
}
