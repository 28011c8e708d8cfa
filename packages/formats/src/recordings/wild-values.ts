import { median, quantile } from "../times/lists.ts";

/** A wild value is this many times further from the middle than nine in ten are. */
const WILD = 10;
const LEAST_READINGS = 10;
/** So many readings show what is usual, and sorting a million would take long. */
const MOST_SAMPLED = 20_000;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

export interface WildValues {
  readonly count: number;
  /** The wildest, by its step and its place among a step's readings. */
  readonly step: number;
  readonly at: number;
}

/** Leaves out the commonest value, if the others vary. It may mark an outage, and so many of it would pass for usual. */
function withoutMarker(values: Float64Array): (_: number, at: number) => boolean {
  const sorted = values.slice().sort();
  let [commonest, most, distinct] = [Number.NaN, 1, 0];
  for (let start = 0, end = 0; start < sorted.length; start = end, distinct++) {
    while (sorted[end] === sorted[start]) end++;
    if (end - start > most) [commonest, most] = [sorted[start], end - start];
  }
  return (_, at) => distinct <= LEAST_READINGS || values[at] !== commonest;
}

function sampleOf(values: Float64Array): Float64Array {
  if (values.length <= MOST_SAMPLED) return values;
  // Steps of the golden ratio keep to no period that the readings may have.
  return Float64Array.from(
    { length: MOST_SAMPLED },
    (_, at) => values[Math.floor(((at * GOLDEN) % 1) * values.length)],
  );
}

/** Looks for readings that are far from all the others of their series. */
export function findWildValues(
  recording: { readonly steps: number; valueAt(step: number, at: number): number },
  width: number,
): WildValues | undefined {
  let wildest: (WildValues & { distance: number }) | undefined;
  let count = 0;
  const [res, ims, steps] = [0, 1, 2].map(() => new Float64Array(recording.steps));
  for (let at = 0; at < width; at += 2) {
    let length = 0;
    for (let step = 1; step <= recording.steps; step++) {
      res[length] = recording.valueAt(step, at);
      ims[length] = recording.valueAt(step, at + 1);
      if (!Number.isNaN(res[length])) steps[length++] = step;
    }
    if (length < LEAST_READINGS) continue;
    const sample = [res, ims].map((values) => sampleOf(values.subarray(0, length)));
    const isOrdinary = withoutMarker(sample[0]);
    const [re, im] = sample.map((values) => median(values.filter(isOrdinary)));
    const ordinary = sample[0].map((value, i) => Math.hypot(value - re, sample[1][i] - im)).filter(isOrdinary);
    const usual = quantile(ordinary, 0.9) || quantile(ordinary, 0.99);
    for (let i = 0; i < length && usual > 0; i++) {
      if (Math.abs(res[i] - re) + Math.abs(ims[i] - im) <= WILD * usual) continue;
      const distance = Math.hypot(res[i] - re, ims[i] - im) / usual;
      if (distance <= WILD) continue;
      count++;
      if (distance > (wildest?.distance ?? 0)) wildest = { count, step: steps[i], at, distance };
    }
  }
  return wildest && { count, step: wildest.step, at: wildest.at };
}
