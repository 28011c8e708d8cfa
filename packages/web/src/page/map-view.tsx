import { useMemo, useRef, useState } from "preact/hooks";
import type { MapFrame } from "../dashboard/messages.ts";
import { type Box, boxAround, distance, mapBox } from "../map/geometry.ts";
import { clipped } from "../words.ts";
import { nudgedApart } from "./fit-places.ts";
import { GraphPanel, type GraphProps, nodeRoom } from "./graph-panel.tsx";
import { Loci, letterOf, OffViewNote, ReadingKeys, Target } from "./map-marks.tsx";
import { Axes, Clipped, Plane } from "./plane.tsx";
import { LegendKey } from "./signal-panel.tsx";
import { useSize } from "./use-size.ts";

const LARGEST_NODE = 10;
/** When the target leaves the box, that grows by this share more than it must, so that it seldom has to. */
const HEADROOM = 0.15;

/** Keeps a box while it holds what is needed, and is not twice too large. */
function useSteadyBox(needed: Box, least: Box): Box {
  const held = useRef(least);
  const covers = ({ middle, reach }: Box) =>
    [0, 1].every(
      (axis) => Math.abs(needed.middle[axis] - middle[axis]) + needed.reach[axis] <= reach[axis] * (1 + 1e-9),
    );
  const longest = Math.max(...needed.reach);
  if (!covers(held.current) || Math.max(...held.current.reach) > 2 * longest) {
    const [x, y] = needed.reach.map((reach) => reach + HEADROOM * longest);
    held.current = covers(least) ? least : { middle: needed.middle, reach: [x, y] };
  }
  return held.current;
}

/** The graph where it stands, with the target and the latest readings. */
export function MapView({ map, ...props }: GraphProps & { readonly map: MapFrame }) {
  const { picture, chosen } = props;
  const { nodes, components, unplaced } = picture.overview;
  const size = useSize();
  const { width, height } = size;
  const [fitsNodes, setFitsNodes] = useState(false);
  const standing = nodes.map(({ place }, node) => map.sightings[node]?.place ?? place);
  const field = boxAround(standing);
  const whole = useSteadyBox(mapBox(standing, map.trueTrack, map.medianTrack), field);
  const { radius, margin } = nodeRoom(nodes.length, width, height, LARGEST_NODE);
  const plane = new Plane(fitsNodes ? field : whole, width, height, margin);
  const pixels = standing.map((place) => plane.pixel(place));
  const isHuddled = nodes.length > 1 && Math.max(...field.reach) * plane.scale < 4 * radius;
  const places = useMemo(
    () => nudgedApart(pixels, (isHuddled ? 6 : 2.4) * radius, (place) => plane.confine(place, margin - 1)),
    [pixels.join(), radius],
  );
  const moved = pixels.flatMap((pixel, node) => (distance(pixel, places[node]) > 2 ? [[pixel, places[node]]] : []));
  const own = map.sightings[chosen];
  const { unit } = components[0];
  const marks = { picture, map, plane };

  const backdrop = (
    <>
      <Axes plane={plane} />
      {own?.reach !== undefined && (
        <Clipped plane={plane}>
          <circle class="reach" r={own.reach * plane.scale} transform={`translate(${pixels[chosen]})`} />
        </Clipped>
      )}
      <Loci {...marks} />
    </>
  );
  const overlay = (
    <>
      <path class="leader" d={moved.map(([from, to]) => `M${from}L${to}`).join("")} />
      <path class="footing" d={moved.map(([from]) => `M${from}h0`).join("")} />
      <Target {...marks} />
    </>
  );
  const control = (
    <div class="corner">
      <OffViewNote {...marks} />
      {(fitsNodes || Math.max(...whole.reach) > 1.5 * Math.max(...field.reach)) && (
        <button type="button" class="zoom" onClick={() => setFitsNodes(!fitsNodes)}>
          {fitsNodes ? "Fit the track" : "Fit the nodes"}
        </button>
      )}
    </div>
  );
  const legend = (
    <>
      {map.trueTrack.some(Boolean) && <LegendKey mark="truth">truth</LegendKey>}
      <LegendKey mark="own-estimate">median estimate</LegendKey>
      <ReadingKeys {...marks} />
      {map.sightings.some((sighting) => sighting?.reach !== undefined) && (
        <LegendKey mark="reach">the chosen sensor's reach</LegendKey>
      )}
      {moved.length > 0 && <LegendKey mark="footing">where a crowded node really stands</LegendKey>}
      {unplaced.length > 0 && (
        <li>
          These nodes have no position, so their links place them:{" "}
          {clipped(unplaced.map((node) => nodes[node].id).join(", "), 30)}
        </li>
      )}
    </>
  );
  return (
    <GraphPanel
      {...props}
      title={unit ? `Map (${unit})` : "Map"}
      letters={map.sightings.map((sighting) => (sighting ? letterOf(sighting.type) : undefined))}
      {...{ size, places, radius, backdrop, overlay, control, legend }}
    />
  );
}
