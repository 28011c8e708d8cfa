import type { Link } from "@dackf/estimation";
import { isMissingCell } from "../tables/decimals.ts";
import { columnKey } from "../tables/rows.ts";
import { parseReal } from "../text/numbers.ts";
import { quoted } from "../text/words.ts";
import type { Position } from "./graph.ts";
import { linksWithin } from "./proximity.ts";
import type { RawGraph } from "./raw-graph.ts";
import type { GraphFileSpec } from "./spec.ts";

/** What files call the coordinates, across and then up. The first pair is on the globe. */
export const COORDINATE_NAMES: readonly (readonly (readonly string[])[])[] = [
  [
    ["longitude", "lon", "long", "lng"],
    ["latitude", "lat"],
  ],
  [
    ["x", "easting"],
    ["y", "northing"],
  ],
];

/** Where a table's row was, for messages. No file's attribute has this name, since those are in lower case. */
export const LINE_ATTRIBUTE = "LINE";

const EARTH_RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;
const DEGREES =
  /^([nsew+-]?)\s*(\d+\.?\d*)\s*(?:[°º:d ]\s*(?:(\d+\.?\d*)\s*(?:['′’:m ]\s*(?:(\d+\.?\d*)\s*(?:"|″|”|''|′′)?)?)?)?)?\s*([nsew]?)$/i;

/** Reads -3.5, 3.5W and 3°30'00"W. */
function parseDegrees(text: string): number | undefined {
  const [, before, degrees, minutes = "0", seconds = "0", after] = DEGREES.exec(text.trim().slice(0, 60)) ?? [];
  if (degrees === undefined) return parseReal(text);
  return (/[sw-]/i.test(before + after) ? -1 : 1) * (Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600);
}

/** The names that the settings give the coordinates, across and then up. */
export function namedCoordinates(spec: GraphFileSpec): string[] | undefined {
  return spec.latitude && spec.longitude
    ? [spec.longitude, spec.latitude]
    : spec.x && spec.y
      ? [spec.x, spec.y]
      : undefined;
}

export interface Placement {
  /** In the file's unit, or on the globe in kilometres east and north of the nodes' middle. */
  readonly positions: readonly (Position | undefined)[];
  /** Links every two nodes within a distance, which on the globe is in kilometres along its surface. */
  linksWithin(radius: number): Link[];
}

export function placeNodes(graph: RawGraph, spec: GraphFileSpec): Placement {
  const nodes = [...graph.nodes];
  const given = namedCoordinates(spec);
  const present = (names: readonly string[]) =>
    names.find((name) => nodes.some(([, attributes]) => attributes.has(name)));
  const found = COORDINATE_NAMES.map((pair) => pair.map(present));
  const names = given?.map(columnKey) ?? found.find((pair) => pair.every(Boolean));
  const isGlobe = given ? spec.latitude !== undefined : names === found[0];

  const places = nodes.map(([id, attributes]): Position | undefined => {
    const cells = names
      ? names.map((name) => attributes.get(name ?? "") ?? "")
      : ((attributes.get("pos") ?? "").match(/[+-]?\.?\d[\d.]*(e[+-]?\d+)?/gi) ?? []).slice(0, 2);
    const refuse = (flaw: string) => graph.refuse(`node ${id} ${flaw}`, Number(attributes.get(LINE_ATTRIBUTE)));
    if (cells.length < 2 || cells.some(isMissingCell))
      return spec.radius === undefined ? undefined : refuse("has no position, so the radius cannot link it");
    const [x, y] = cells.map((cell) => (isGlobe ? parseDegrees(cell) : parseReal(cell)) ?? Number.NaN);
    const isSound = isGlobe ? Math.abs(x) <= 360 && Math.abs(y) <= 90 : Math.abs(x) + Math.abs(y) < 1e100;
    return isSound
      ? [x, graph.isUpsideDown && !isGlobe ? 0 - y : y]
      : refuse(
          `is at ${quoted(cells.join(", "))}, which is not a ${isGlobe ? "longitude and latitude" : "pair of numbers"}`,
        );
  });
  const known = places.filter((place) => place !== undefined);
  if (!isGlobe) return { positions: places, linksWithin: (radius) => linksWithin(known, radius) };

  const onSphere = known.map(([lon, lat]) => [
    Math.cos(lat * RADIANS) * Math.cos(lon * RADIANS),
    Math.cos(lat * RADIANS) * Math.sin(lon * RADIANS),
    Math.sin(lat * RADIANS),
  ]);
  const [sumX, sumY] = [0, 1].map((axis) => onSphere.reduce((total, point) => total + point[axis], 0));
  const middle = [Math.atan2(sumY, sumX) / RADIANS, known.reduce((total, [, lat]) => total + lat, 0) / known.length];
  const kilometres = (degrees: number) => Math.round(1000 * degrees * RADIANS * EARTH_RADIUS_KM) / 1000 + 0;
  return {
    positions: places.map(
      (place) =>
        place && [
          kilometres((((place[0] - middle[0] + 540) % 360) - 180) * Math.cos(middle[1] * RADIANS)),
          kilometres(place[1] - middle[1]),
        ],
    ),
    // A distance along the surface is a chord through the unit sphere.
    linksWithin: (radius) => linksWithin(onSphere, 2 * Math.sin(Math.min(Math.PI, radius / EARTH_RADIUS_KM) / 2)),
  };
}
