// A fix is a place that explains a step's readings. Two ranges have two, and one has a whole circle of them.
import { range } from "../algebra/complex-matrix.ts";
import type { Clues } from "./clues.ts";
import {
  added,
  along,
  applied,
  type Blob,
  centreOf,
  inverseOf,
  lengthOf,
  minus,
  moved,
  type Point,
  polar,
  round,
  squaredDeviations,
} from "./plane.ts";

const DIRECTIONS = 12;
/** In times the size of the sensors' field, for readings that give no distance. */
const RADII = [0.3, 1, 4, 20];
/** A fix speaks for no more than this share of its distance from the sensors, so that a chain of them can follow a curve. */
const WIDEST = 0.3;
const MOST_MOVES = 40;
const MOST_HALVINGS = 6;
/** In squared deviations. */
const SETTLED = 1e-3;

export interface Fix extends Blob {
  /** −2 log of how likely it is, by the readings and the prediction. */
  readonly cost: number;
  /** From the centre of the sensors. */
  readonly distance: number;
}

/** The distinct fixes, the best first, by descent from the prediction and from all round the sensors. `field` is the size of their layout. */
export function fixesOf(clues: Clues, predicted: Blob, field: number): Fix[] {
  const centre = centreOf(clues.list.map(({ response }) => response.node.position));
  const found = [predicted.at, ...startsOf(clues, centre, field)].map((start) =>
    descend(clues, predicted, start, centre, field),
  );
  const distinct: Fix[] = [];
  for (const fix of found.filter(({ cost }) => Number.isFinite(cost)).sort((a, b) => a.cost - b.cost))
    if (distinct.every(({ at, spread }) => squaredDeviations(minus(fix.at, at), spread) > 1)) distinct.push(fix);
  return distinct;
}

function startsOf({ list }: Clues, centre: Point, field: number): Point[] {
  const around = (middle: Point, radius: number) =>
    range(DIRECTIONS).map((at) => moved(middle, polar(radius, (2 * Math.PI * (at + 0.25)) / DIRECTIONS)));
  const circles = list
    .flatMap(({ response, reading }) => {
      const radius = response.radiusOf(reading);
      return radius === undefined ? [] : [{ middle: response.node.position, radius }];
    })
    .sort((a, b) => a.radius - b.radius);
  if (circles.length === 0) return RADII.flatMap((times) => around(centre, times * field));
  // The least and the greatest are the likeliest to be wild.
  const { middle, radius } = circles[(circles.length - 1) >> 1];
  return around(middle, Math.max(radius, 1e-3 * field));
}

/** Gauss and Newton's method, damped so that it stays put along a curve of places that are all as good. */
function descend(clues: Clues, predicted: Blob, start: Point, centre: Point, field: number): Fix {
  const known = inverseOf(predicted.spread);
  const costAt = (place: Point) => {
    const way = minus(place, predicted.at);
    return clues.costAt(place) + along(way, applied(known, way));
  };
  let [at, cost] = [start, costAt(start)];
  for (let moves = 0; ; moves++) {
    const distance = lengthOf(minus(at, centre));
    const widest = WIDEST * Math.max(distance, 0.1 * field);
    const slope = clues.slopeAt(at);
    const pull = moved(slope.pull, applied(known, minus(predicted.at, at)));
    const spread = inverseOf(added(added(slope.precision, known), round(1 / widest ** 2)));
    const move = applied(spread, pull);
    const fix = { at, spread, cost, distance };
    if (moves === MOST_MOVES || !(along(move, pull) > SETTLED)) return fix;
    let share = Math.min(1, (3 * widest) / lengthOf(move));
    for (let halvings = 0; at === fix.at; halvings++, share /= 2) {
      if (halvings === MOST_HALVINGS) return fix;
      for (const next of [moved(fix.at, move, share), alongArc(fix.at, move, share, centre)]) {
        const nextCost = costAt(next);
        if (nextCost < cost) [at, cost] = [next, nextCost];
      }
    }
  }
}

/** The same move, bent round the sensors. Far outside them, that is how the places that fit lie. */
function alongArc(from: Point, move: Point, share: number, centre: Point): Point {
  const [x, y] = minus(from, centre);
  const radius = lengthOf([x, y]);
  if (radius === 0) return from;
  const outward = (share * (move[0] * x + move[1] * y)) / radius;
  const across = (share * (move[1] * x - move[0] * y)) / radius;
  return moved(centre, polar(radius + outward, Math.atan2(y, x) + across / radius));
}
