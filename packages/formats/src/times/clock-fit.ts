// Fits a clock to one series' times: where its steps fall, through jitter, drift and outages.
import { countOf, gapsBetween, lastWhere, mapped, median, misfitOf } from "./lists.ts";

/** Where a time falls, counted in steps from any one. */
export interface Clock {
  readonly gap: number;
  placeOf(time: number): number;
}

/** How many readings on each side share in the local phase. */
const WINDOW = 12;
/** A gap of more steps than this cannot be counted until the step is known well. */
const SHORT_OUTAGE = 4;

/** Steps of a given length, through the times that most readings have, which the very first may not. */
export function evenClock(times: Float64Array, gap: number): Clock {
  const shift = median(mapped(times, (time) => ((time - times[0]) / gap + 0.5) % 1)) - 0.5;
  return { gap, placeOf: (time) => (time - times[0]) / gap - shift };
}

/** How many readings share a step with the one before. */
export function collisions(steps: Float64Array): number {
  return countOf(steps, (step, at) => at > 0 && step <= steps[at - 1]);
}

/** `times` are in order and distinct, and `guess` is about the usual gap. */
export function fitClock(times: Float64Array, guess: number): Clock {
  const even = evenClock(times, guess);
  if (times.length < 3 || isExact(times, even)) return even;
  const places = times.map(even.placeOf);
  // Some rows between the steps of an exact clock must not pull it aside, though they have pulled the guess.
  const middle = evenClock(times, median(gapsBetween(times)));
  if (times.length > 2 * WINDOW && middle.gap < 1.2 * guess && isExact(times, middle)) return middle;

  const gap = refinedGap(times, guess);
  const byGaps = countedByGaps(times, gap);
  const numberings = [
    places.map(Math.round),
    byGaps,
    followingPhase(
      times.map((time) => (time - times[0]) / gap),
      Number.POSITIVE_INFINITY,
    ),
  ];
  if (times.length > 2 * WINDOW) numberings.push(times.map((_, at) => at));
  const lines = numberings.map((steps) => lineThrough(times, steps));
  const [best] = lines.filter(({ lost }) => lost === 0).sort((a, b) => a.spread - b.spread);
  if (best && best.spread < MOST_SPREAD) return best.clock;
  // A logger that sleeps between readings wanders from any even clock.
  const strays = gapsBetween(times).filter(
    (each) => each < SHORT_OUTAGE * gap && (each < gap / 2 || misfitOf(each / gap) > 0.35),
  );
  if (strays.length <= times.length / 50 && collisions(byGaps) <= times.length / 200)
    return wanderingClock(times, byGaps, gap);
  const inOrder = times.map((_, at) => at);
  const { clock } = lineThrough(times, inOrder);
  if (keepNear(times.map(clock.placeOf), inOrder)) return clock;
  const [fewest] = lines.sort((a, b) => a.lost - b.lost);
  return fewest.spread < MOST_SPREAD ? fewest.clock : even;
}

function isExact(times: Float64Array, { placeOf }: Clock): boolean {
  return countOf(times, (time) => misfitOf(placeOf(time)) < 1e-3) >= 0.6 * times.length;
}

/** Whether nine in ten of many places are within two of their steps, as those that come in bursts from a steady clock are. */
export function keepNear(places: Float64Array, steps: Float64Array): boolean {
  const far = countOf(places, (place, at) => Math.abs(place - steps[at]) > 2);
  return places.length >= FEWEST_IN_BURSTS && far <= places.length / 10;
}

/** Fewer readings than this may keep near to a clock by chance. */
const FEWEST_IN_BURSTS = 200;
/** Times that keep to no clock at all are this far from the nearest step, as a root mean square. */
const MOST_SPREAD = 0.27;

/** The slope within the stretches between outages, by least squares. */
function refinedGap(times: Float64Array, guess: number): number {
  const gaps = gapsBetween(times);
  const short = gaps.filter((gap) => gap < SHORT_OUTAGE * guess);
  const sum = (values: Float64Array) => values.reduce((total, value) => total + value, 0);
  const rough = sum(short) / sum(short.map((gap) => Math.round(gap / guess))) || guess;
  const steps = countedByGaps(times, Number.isFinite(rough) ? rough : guess);
  let [products, squares] = [0, 0];
  for (let start = 0, end = 1; end <= times.length; end++) {
    if (gaps[end - 1] < SHORT_OUTAGE * guess) continue;
    const moments = momentsOf(times.subarray(start, end), steps.subarray(start, end));
    products += moments.products;
    squares += moments.squares;
    start = end;
  }
  return squares > 0 ? products / squares : guess;
}

function countedByGaps(times: Float64Array, gap: number): Float64Array {
  let step = 0;
  return times.map((time, at) => {
    if (at > 0) step += Math.round((time - times[at - 1]) / gap);
    return step;
  });
}

/**
 * Rounds places to steps after taking off their local phase, so that jitter about a half step flips none.
 * Once the phase has drifted `furthest` steps, it slips by one.
 */
export function followingPhase(places: Float64Array, furthest: number): Float64Array {
  const [cosines, sines] = [Math.cos, Math.sin].map((wave) => places.map((place) => wave(2 * Math.PI * place)));
  let phase = 0;
  return places.map((place, at) => {
    let [x, y] = [0, 0];
    for (let near = Math.max(0, at - WINDOW); near <= at + WINDOW && near < places.length; near++) {
      x += cosines[near];
      y += sines[near];
    }
    const turn = Math.atan2(y, x) / (2 * Math.PI) - phase;
    phase += turn - Math.round(turn);
    if (Math.abs(phase) > furthest) phase -= Math.sign(phase);
    return Math.round(place - phase);
  });
}

function momentsOf(times: Float64Array, steps: Float64Array) {
  const meanOf = (values: Float64Array) =>
    values[0] + values.reduce((total, value) => total + (value - values[0]), 0) / values.length;
  const [meanTime, meanStep] = [meanOf(times), meanOf(steps)];
  let [products, squares] = [0, 0];
  steps.forEach((step, at) => {
    products += (step - meanStep) * (times[at] - meanTime);
    squares += (step - meanStep) ** 2;
  });
  return { meanTime, meanStep, products, squares };
}

/** The even clock that best fits a numbering of the times, with how many readings it loses, and how far off they are. */
function lineThrough(times: Float64Array, steps: Float64Array): { clock: Clock; lost: number; spread: number } {
  const { meanTime, meanStep, products, squares } = momentsOf(times, steps);
  const gap = products / squares;
  const clock = { gap, placeOf: (time: number) => meanStep + (time - meanTime) / gap };
  const places = times.map(clock.placeOf);
  const spread = Math.sqrt(places.reduce((total, place, at) => total + (place - steps[at]) ** 2, 0) / places.length);
  return { clock, lost: Number.isNaN(spread) ? times.length : collisions(places.map(Math.round)), spread };
}

/** Steps that fall on the series' own times, and evenly between and beyond them. */
function wanderingClock(times: Float64Array, steps: Float64Array, gap: number): Clock {
  const last = times.length - 1;
  return {
    gap,
    placeOf(time) {
      if (time <= times[0]) return (time - times[0]) / gap;
      if (time >= times[last]) return steps[last] + (time - times[last]) / gap;
      const low = lastWhere(0, last, (at) => times[at] <= time);
      const high = low + 1;
      return steps[low] + ((steps[high] - steps[low]) * (time - times[low])) / (times[high] - times[low]);
    },
  };
}
