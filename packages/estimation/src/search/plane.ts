// Points and symmetric 2×2 matrices, written out, since a search does thousands of sums on them in a step.

export type Point = readonly [x: number, y: number];
export type Spread = readonly [xx: number, xy: number, yy: number];

/** A Gaussian in the plane. */
export interface Blob {
  readonly at: Point;
  readonly spread: Spread;
}

export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];
export const moved = (a: Point, by: Point, times = 1): Point => [a[0] + times * by[0], a[1] + times * by[1]];
export const along = (a: Point, b: Point) => a[0] * b[0] + a[1] * b[1];
export const lengthOf = ([x, y]: Point) => Math.sqrt(x * x + y * y);
export const polar = (radius: number, angle: number): Point => [radius * Math.cos(angle), radius * Math.sin(angle)];

export const round = (variance: number): Spread => [variance, 0, variance];
export const outer = ([x, y]: Point): Spread => [x * x, x * y, y * y];
export const traceOf = ([xx, , yy]: Spread) => xx + yy;
export const determinantOf = ([xx, xy, yy]: Spread) => xx * yy - xy * xy;
export const applied = ([xx, xy, yy]: Spread, [x, y]: Point): Point => [xx * x + xy * y, xy * x + yy * y];

export function added(a: Spread, b: Spread, times = 1): Spread {
  return [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
}

/** A matrix that is singular but for rounding counts as very narrow that way. */
export function inverseOf(spread: Spread): Spread {
  const [xx, xy, yy] = added(spread, round(1e-14 * traceOf(spread) + 1e-140));
  const determinant = determinantOf([xx, xy, yy]);
  return [yy / determinant, -xy / determinant, xx / determinant];
}

/** vᵀ S⁻¹ v */
export function squaredDeviations(vector: Point, spread: Spread): number {
  return along(vector, applied(inverseOf(spread), vector));
}

/** Its principal directions, each as long as the deviation that way. A negative variance counts as none. */
export function axesOf([xx, xy, yy]: Spread): [long: Point, short: Point] {
  const [mean, half] = [(xx + yy) / 2, Math.hypot((xx - yy) / 2, xy)];
  const angle = Math.atan2(2 * xy, xx - yy) / 2;
  const [long, short] = [mean + half, mean - half].map((variance) => Math.sqrt(Math.max(0, variance)));
  return [polar(long, angle), polar(short, angle + Math.PI / 2)];
}

export function centreOf(points: readonly Point[]): Point {
  return points.reduce((sum, point) => moved(sum, point, 1 / points.length), [0, 0]);
}
