// What the map and its close-up both draw.
import type { MapFrame, Pair } from "../dashboard/messages.ts";
import { drawnSensors, ELLIPSE_DEVIATIONS, ellipseOutline, holds, locusOutline, present } from "../map/geometry.ts";
import { clipped, sensorName } from "../words.ts";
import type { Picture } from "./feed.ts";
import { chosenId } from "./format.ts";
import { Clipped, type Plane } from "./plane.tsx";
import { LegendKey } from "./signal-panel.tsx";

interface Props {
  readonly picture: Picture;
  readonly map: MapFrame;
  readonly plane: Plane;
}

const LETTERS = new Map([
  ["range", "R"],
  ["bearing", "B"],
  ["signal-strength", "S"],
]);
const isDrawn = (type: string) => LETTERS.has(type);

/** What stands for a type of sensor. A plug-in's is P. */
export const letterOf = (type: string) => LETTERS.get(type) ?? "P";

/** The truth, or else where the network puts the target. */
export function targetOf({ trueTrack, medianTrack }: MapFrame): Pair | undefined {
  return trueTrack.at(-1) ?? medianTrack.at(-1) ?? undefined;
}

/** The latest readings, as circles, arcs and rays. */
export function Loci({ picture: { overview, frame, request }, map, plane }: Props) {
  const { drawn } = drawnSensors(map.sightings, overview.links, request.node);
  const distrusted = new Set(frame.distrust.map(([, sensor]) => sensor));
  return (
    <Clipped plane={plane}>
      {map.sightings.map(
        (sighting, node) =>
          sighting?.locus &&
          drawn.includes(node) && (
            <path
              key={node}
              class={`locus ${sighting.type}${node === request.node ? " own" : ""}${distrusted.has(node) ? " distrusted" : ""}`}
              d={plane.line(locusOutline(sighting.place, sighting.locus, plane.view, targetOf(map)))}
            />
          ),
      )}
    </Clipped>
  );
}

/** An arrowhead at the frame's edge, towards a point beyond it. */
function Pointer({ plane, to }: { plane: Plane; to: Pair }) {
  const { middle, reach } = plane.view;
  const [dx, dy] = [to[0] - middle[0], to[1] - middle[1]];
  const beyond = Math.max(Math.abs(dx) / reach[0], Math.abs(dy) / reach[1]);
  const tip = plane.pixel([middle[0] + dx / beyond, middle[1] + dy / beyond]);
  const turned = `translate(${tip}) rotate(${(-180 / Math.PI) * Math.atan2(dy, dx)})`;
  return <path class="pointer" d="M0 0L-11 -5V5Z" transform={turned} />;
}

/** The tracks, every estimate, and the chosen node's ellipse. */
export function Target({ picture: { request }, map, plane }: Props) {
  const [truth, own] = [map.trueTrack.at(-1), map.estimates[request.node]];
  return (
    <Clipped plane={plane}>
      {own && map.ellipse && <path class="claim" d={plane.line(ellipseOutline(own, map.ellipse))} />}
      <path class="median-track" d={plane.line(map.medianTrack)} />
      <path class="trail" d={plane.line(map.trueTrack)} />
      <path class="estimates" d={plane.dots(map.estimates)} />
      {own && <circle class="own-position" r={6} transform={`translate(${plane.pixel(own)})`} />}
      {truth && <path class="truth" d={plane.cross(truth)} />}
      {present(map.estimates).map(
        (at, place) => !holds(plane.view, at) && <Pointer key={place} plane={plane} to={at} />,
      )}
    </Clipped>
  );
}

export function OffViewNote({ map, plane }: Omit<Props, "picture">) {
  const count = present(map.estimates).filter((at) => !holds(plane.view, at)).length;
  return count > 0 ? (
    <p class="aside">▸ {count === 1 ? "1 estimate lies" : `${count} estimates lie`} out of view</p>
  ) : null;
}

export function EllipseKey({ picture, map }: Omit<Props, "plane">) {
  if (map.whyNoEllipse) return <li>The ellipse is left out: {map.whyNoEllipse}.</li>;
  return (
    <LegendKey mark="claim">
      node {chosenId(picture)}'s own covariance ({ELLIPSE_DEVIATIONS}σ)
    </LegendKey>
  );
}

export function ReadingKeys({ picture, map }: Omit<Props, "plane">) {
  const types = new Set(map.sightings.flatMap((sighting) => sighting?.type ?? []));
  return (
    <>
      {[...types].map((type) => (
        <li key={type}>
          <b>{letterOf(type)}</b>
          {isDrawn(type) && <span class={`key locus ${type}`} />}
          {clipped(sensorName(type), 20)}
          {!isDrawn(type) && ", whose readings are not drawn"}
        </li>
      ))}
      {drawnSensors(map.sightings, picture.overview.links, picture.request.node).isCrowded && (
        <li>Only the readings of node {chosenId(picture)} and its neighbours are drawn.</li>
      )}
    </>
  );
}
