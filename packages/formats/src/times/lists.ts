// Arithmetic on long lists of times and gaps. Loops are several times as quick as a typed array's own methods.

export function largest(values: Float64Array): number {
  return values.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY);
}

export function smallest(values: Float64Array): number {
  return values.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
}

export function countOf(values: Float64Array, isCounted: (value: number, at: number) => boolean): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (isCounted(values[at], at)) count++;
  return count;
}

export function mapped(values: Float64Array, change: (value: number, at: number) => number): Float64Array {
  const changed = new Float64Array(values.length);
  for (let at = 0; at < values.length; at++) changed[at] = change(values[at], at);
  return changed;
}

/** The list itself, if it is in order already, as a steady clock's gaps are. */
export function sorted(values: Float64Array): Float64Array {
  for (let at = 1; at < values.length; at++) if (!(values[at - 1] <= values[at])) return values.slice().sort();
  return values;
}

export function quantile(values: Float64Array, share: number): number {
  return sorted(values)[Math.floor(share * (values.length - 1))];
}

export function median(values: Float64Array): number {
  return quantile(values, 0.5);
}

export function gapsBetween(times: Float64Array): Float64Array {
  const gaps = new Float64Array(Math.max(0, times.length - 1));
  for (let at = 0; at < gaps.length; at++) gaps[at] = times[at + 1] - times[at];
  return gaps;
}

/** How far a number is from the nearest whole one. */
export function misfitOf(place: number): number {
  return Math.abs(place - Math.round(place));
}

/** The last place from `first` to `last` at which something holds that holds only up to some place, or `first` - 1. */
export function lastWhere(first: number, last: number, holds: (at: number) => boolean): number {
  let [low, high] = [first - 1, last + 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle;
    else high = middle;
  }
  return low;
}
