// A waveform's samples are evenly spaced, but their times are written in whole units. Taken as written, the rounding
// would become jitter in the waveform's phase.
import { gapsBetween, median, misfitOf } from "./lists.ts";

/** Seconds by which evening out must move a time for the user to hear of it. */
export const WORTH_A_WORD = 5e-6;
const HALVINGS = 20;

/** The power of ten that some times, which are in order, seem to be rounded to, from `coarsest` down. Or else 0. */
export function roundingUnit(times: Float64Array, coarsest: number, finest: number): number {
  const span = times[times.length - 1] - times[0];
  for (let unit = coarsest; unit > finest / 2; unit /= 10) {
    if (span < unit / 2 || !times.every((time) => misfitOf((time - times[0]) / unit) < 0.01)) continue;
    return isRounding(gapsBetween(times).map((gap) => Math.round(gap / unit))) ? unit : 0;
  }
  return 0;
}

/** Where the usual gap is one unit, a gap of two may be a lost sample. Only rounding makes them come like clockwork. */
function isRounding(gaps: Float64Array): boolean {
  const usual = median(gaps);
  if (usual > 1) return true;
  const odd = gaps.map((gap, at) => (Math.abs(gap - usual) === 1 ? at : -1)).filter((at) => at >= 0);
  if (odd.length < 3) return false;
  const spacings = gapsBetween(odd);
  const usualSpacing = median(spacings);
  return spacings.filter((spacing) => Math.abs(spacing - usualSpacing) <= 1).length >= 0.8 * spacings.length;
}

/**
 * Puts times on straight lines against their samples' `places`, each line for as long as it stays within a `unit` of them.
 * So holes, changes of rate and drift are kept, and rounding is not.
 */
export function evenTimes(
  times: Float64Array,
  unit: number,
  places: Float64Array = times.map((_, at) => at),
): Float64Array {
  const even = times.slice();
  for (let first = 0, end = 1; unit > 0 && first < times.length; first = end++) {
    let [least, most] = [0, Number.POSITIVE_INFINITY];
    for (; end < times.length; end++) {
      const [passed, samples] = [times[end] - times[first], places[end] - places[first]];
      least = Math.max(least, (passed - unit) / samples);
      most = Math.min(most, (passed + unit) / samples);
      if (least >= most) break;
    }
    if (end - first > 2) fitLine(even.subarray(first, end), places.subarray(first, end), unit);
  }
  return even;
}

export function areRising(times: Float64Array): boolean {
  return times.every((time, at) => Number.isFinite(time) && (at === 0 || time > times[at - 1]));
}

/**
 * In place, by the line whose furthest time is nearest. Rounding errors come as a sawtooth, which would tilt a line of
 * least squares. The slope is sought by halving, around that from end to end.
 */
function fitLine(times: Float64Array, places: Float64Array, unit: number): void {
  const [start, first, last] = [times[0], places[0], times.length - 1];
  let slope = (times[last] - start) / (places[last] - first);
  let middle = 0;
  for (let halving = 0, move = unit / (places[last] - first); halving <= HALVINGS; halving++, move /= 2) {
    let [low, high, lowAt, highAt] = [0, 0, 0, 0];
    for (let at = 1; at <= last; at++) {
      const off = times[at] - start - slope * (places[at] - first);
      if (off < low) [low, lowAt] = [off, at];
      if (off > high) [high, highAt] = [off, at];
    }
    if (high - low < 1e-6 * unit) return;
    middle = (low + high) / 2;
    if (halving < HALVINGS) slope += Math.sign(highAt - lowAt) * move;
  }
  times.set(places.map((place) => start + middle + slope * (place - first)));
}
