import { builtInSensor, type System } from "@dackf/estimation";

/** Sensors that are off a line by less than this share of its length count as on it. */
const STRAIGHT = 1e-3;

/** What to say if distances from these sensors leave the target a mirror image that no start rules out. */
export function mirrorWarning({ isVague, sensors }: System): string | undefined {
  const all = sensors.flatMap((timeline) => timeline.map(({ value }) => value)).filter(({ H }) => H.rows > 0);
  const places = all.flatMap(({ nonlinear }) =>
    nonlinear && builtInSensor(nonlinear.type)?.distanceAt ? [nonlinear.position] : [],
  );
  if (!isVague || places.length < all.length) return undefined;
  const ways = places.map(([x, y]) => [x - places[0][0], y - places[0][1]]);
  const [dx, dy] = ways.toSorted((a, b) => Math.hypot(...b) - Math.hypot(...a))[0];
  if (ways.some(([x, y]) => Math.abs(x * dy - y * dx) > STRAIGHT * (dx * dx + dy * dy))) return undefined;
  return "every sensor measures distance from one straight line, so from a vague start nothing tells which side of it the target is on. Move a sensor off the line, or give model.initial a mean and covariance";
}
