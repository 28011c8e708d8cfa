import type { Overview, Pair } from "../dashboard/messages.ts";

/** Only the links matter here, so one axis may be stretched this much to fill the frame. */
const MOST_STRETCH = 1.8;
const MOST_SPREAD_NODES = 500;
const SPREAD_PASSES = 12;

/** Where to draw each node in a frame: its place, scaled to fit, and then nudged off its neighbours. */
export function fitPlaces(
  { nodes }: Overview,
  width: number,
  height: number,
  margin: number,
  leastGap: number,
): Pair[] {
  const [xs, ys] = [0, 1].map((axis) => nodes.map(({ place }) => place[axis]).sort((a, b) => a - b));
  const [across, up] = [xs, ys].map((values) => values[values.length - 1] - values[0]);
  const scales = [(width - 2 * margin) / (across || 1e-300), (height - 2 * margin) / (up || 1e-300)];
  const [sx, sy] = scales.map((scale) => Math.min(scale, MOST_STRETCH * Math.min(...scales)));
  const places = nodes.map(
    ({ place: [x, y] }): Pair => [width / 2 + (x - xs[0] - across / 2) * sx, height / 2 - (y - ys[0] - up / 2) * sy],
  );
  return nudgedApart(places, leastGap, ([x, y]) => [
    Math.max(margin, Math.min(width - margin, x)),
    Math.max(margin, Math.min(height - margin, y)),
  ]);
}

/** Moves places off each other. `confine` brings one back into its frame. */
export function nudgedApart(
  given: readonly Pair[],
  leastGap: number,
  confine: (place: Pair) => [number, number],
): Pair[] {
  let places = given.map((place): [number, number] => [...place]);
  for (let pass = 0; pass < SPREAD_PASSES && places.length <= MOST_SPREAD_NODES; pass++) {
    places.forEach((a, first) => {
      for (const b of places.slice(first + 1)) {
        const apart = Math.hypot(b[0] - a[0], b[1] - a[1]);
        if (apart >= leastGap) continue;
        const angle = apart > 0 ? Math.atan2(b[1] - a[1], b[0] - a[0]) : first;
        for (const [axis, share] of [Math.cos(angle), Math.sin(angle)].entries()) {
          a[axis] -= (share * (leastGap - apart)) / 2;
          b[axis] += (share * (leastGap - apart)) / 2;
        }
      }
    });
    places = places.map(confine);
  }
  return places;
}
