// The shapes on a map, in the target's own coordinates. This file imports nothing, since the page uses it too.

export type Pair = readonly [number, number];
/** Points in order, some of which may be missing. */
export type Track = readonly (Pair | null | undefined)[];

/** An ellipse reaches so many standard deviations along each of its axes. */
export const ELLIPSE_DEVIATIONS = 2;

export interface Ellipse {
  readonly long: number;
  readonly short: number;
  readonly radians: number;
  readonly noncircularity: number;
}

/** Where one reading puts the target: so far from its sensor, or in that direction. */
export type Locus =
  | { readonly kind: "range" | "signal-strength"; readonly radius: number }
  | { readonly kind: "bearing"; readonly radians: number };

/** A nonlinear sensor at one step. */
export interface Sighting {
  readonly type: string;
  readonly place: Pair;
  /** How far it reaches in the plane of the map. */
  readonly reach?: number;
  readonly reading?: number;
  /** Absent if it has no reading, or is a plug-in's, whose readings may mean anything. */
  readonly locus?: Locus;
}

/** An upright rectangle, by its middle and how far it reaches along each axis. */
export interface Box {
  readonly middle: Pair;
  readonly reach: Pair;
}

const MOST_LOCI = 24;
const ARC_SEGMENTS = 72;
/** A signal's strength gives a distance so rough that whole circles would only flicker. */
const STRENGTH_HALF_ANGLE = 0.45;

export function distance(a: Pair, b: Pair): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

export function ellipseOf(xx: number, xy: number, yy: number): Ellipse {
  const [variance, pseudovariance] = [xx + yy, Math.hypot(xx - yy, 2 * xy)];
  return {
    long: ELLIPSE_DEVIATIONS * Math.sqrt((variance + pseudovariance) / 2),
    short: ELLIPSE_DEVIATIONS * Math.sqrt(Math.max(0, variance - pseudovariance) / 2),
    radians: Math.atan2(2 * xy, xx - yy) / 2,
    noncircularity: variance > 0 ? pseudovariance / variance : 0,
  };
}

export function boxAround(points: readonly Pair[]): Box {
  const [x, y] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    return [(low + high) / 2, (high - low) / 2];
  });
  return { middle: [x[0], y[0]], reach: [x[1], y[1]] };
}

/** Widens a box about its middle, until a unit has the same length along both sides of a frame. */
export function fittedTo({ middle, reach }: Box, width: number, height: number): Box {
  const unit = Math.max(reach[0] / width, reach[1] / height, (1e-9 * Math.hypot(...middle)) / width) || 1 / height;
  return { middle, reach: [unit * width, unit * height] };
}

export function holds({ middle, reach }: Box, [x, y]: Pair): boolean {
  return Math.abs(x - middle[0]) <= reach[0] && Math.abs(y - middle[1]) <= reach[1];
}

const quantile = (values: readonly number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * values.length)];

/** The median along each axis, which a few wild points do not move. */
export function medianOf(points: readonly Pair[]): Pair | undefined {
  if (points.length === 0) return undefined;
  const [x, y] = [0, 1].map((axis) => points.map((point) => point[axis])).map((values) => quantile(values, 0.5));
  return [x, y];
}

/** Leaves out what lies far beyond both the rest and the last, as first guesses do. Nothing within `slack` of the median is far. */
function withoutStrays(track: readonly Pair[], slack: number): Pair[] {
  const middle = medianOf(track);
  if (!middle) return [];
  const distances = track.map((point) => distance(point, middle));
  const furthest = Math.max(slack, 4 * quantile(distances, 0.75), 2 * distances[distances.length - 1]);
  return track.filter((_, at) => distances[at] <= furthest);
}

export function present(points: Track): Pair[] {
  return points.flatMap((point) => (point ? [point] : []));
}

/** What a map must show: the nodes, the truth, and the estimate in the steps that have no truth. */
export function mapBox(places: readonly Pair[], truth: Track, estimate: Track): Box {
  const known = [...places, ...present(truth)];
  const guesses = present(estimate.filter((_, at) => !truth[at]));
  return boxAround([...known, ...withoutStrays(guesses, 2 * Math.hypot(...boxAround(known).reach))]);
}

/** How far a close-up on `middle` must reach to show most estimates, and one of them with its ellipse. */
export function closeUpReach(middle: Pair, estimates: Track, own?: Pair | null, ellipse?: Ellipse): number {
  const distances = present(estimates).map((point) => distance(point, middle));
  return Math.max(quantile(distances, 0.75) ?? 0, (own ? distance(own, middle) : 0) + (ellipse?.long ?? 0));
}

/** The sensors whose readings are drawn: all, or if they would hide the map, one node's and its neighbours'. */
export function drawnSensors(
  sightings: readonly (Sighting | null | undefined)[],
  links: readonly Pair[],
  node: number,
): { readonly isCrowded: boolean; readonly drawn: number[] } {
  const reading = sightings.flatMap((sighting, each) => (sighting?.locus ? [each] : []));
  const near = new Set([node, ...links.filter((link) => link.includes(node)).flat()]);
  const isCrowded = reading.length > MOST_LOCI;
  return { isCrowded, drawn: reading.filter((each) => !isCrowded || near.has(each)) };
}

function along([x, y]: Pair, radians: number, length: number): Pair {
  return [x + length * Math.cos(radians), y + length * Math.sin(radians)];
}

function overAngles(middle: number, half: number, pointAt: (radians: number) => Pair): Pair[] {
  return Array.from({ length: ARC_SEGMENTS + 1 }, (_, at) => pointAt(middle + half * ((2 * at) / ARC_SEGMENTS - 1)));
}

const direction = (from: Pair, to: Pair) => Math.atan2(to[1] - from[1], to[0] - from[0]);

export function ellipseOutline(middle: Pair, { long, short, radians }: Ellipse): Pair[] {
  return overAngles(0, Math.PI, (angle) =>
    along(along(middle, radians, long * Math.cos(angle)), radians + Math.PI / 2, short * Math.sin(angle)),
  );
}

/**
 * The line of a sensor's reading. It is only the stretch that may cross the view, so that a circle stays smooth in any close-up.
 * A signal's strength is an arc that faces `target`.
 */
export function locusOutline(sensor: Pair, locus: Locus, view: Box, target: Pair = view.middle): Pair[] {
  const [away, corner] = [distance(sensor, view.middle), Math.hypot(...view.reach)];
  if (locus.kind === "bearing")
    return [Math.max(0, away - corner), away + corner].map((length) => along(sensor, locus.radians, length));
  if (Math.abs(locus.radius - away) > corner) return [];
  const seen = away > corner ? Math.asin(corner / away) : Math.PI;
  const pointAt = (radians: number) => along(sensor, radians, locus.radius);
  return locus.kind === "signal-strength" && seen > STRENGTH_HALF_ANGLE
    ? overAngles(direction(sensor, target), STRENGTH_HALF_ANGLE, pointAt)
    : overAngles(direction(sensor, view.middle), seen, pointAt);
}
