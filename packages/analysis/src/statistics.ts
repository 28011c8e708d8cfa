export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** Of the values that are not NaN. It is NaN if there are none. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values)
    .filter((value) => !Number.isNaN(value))
    .sort();
  const place = share * (sorted.length - 1);
  return (sorted[Math.floor(place)] + sorted[Math.ceil(place)]) / 2;
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** The item with the highest score, and the first of equals. */
export function best<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  const scores = items.map(score);
  return items[scores.indexOf(scores.reduce((most, each) => Math.max(most, each), Number.NEGATIVE_INFINITY))];
}

export interface Measured {
  readonly mean: number;
  /** 0 for a single sample, which has none. */
  readonly stderr: number;
}

export function measured(total: number, squares: number, count: number): Measured {
  const mean = total / count;
  return { mean, stderr: Math.sqrt(Math.max(0, squares / count - mean * mean) / Math.max(1, count - 1)) };
}

export function measure(samples: readonly number[]): Measured {
  return measured(sum(samples), sum(samples.map((value) => value * value)), samples.length);
}
