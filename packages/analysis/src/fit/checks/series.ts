import { type Recording, range } from "@dackf/estimation";
import { median, quantile } from "../../statistics.ts";

/** One component of one node's readings. Entry 0 is step 1, and a missing reading is NaN. */
export interface Series {
  readonly node: number;
  readonly component: number;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** Comparing every two series on more steps than this would take long, and settle nothing more. */
const MOST_COMPARED = 4000;

export function seriesOf(recording: Recording, sizes: readonly number[], steps = recording.steps): Series[] {
  const all = sizes.flatMap((size, node) =>
    range(size).map((component) => ({ node, component, re: new Float64Array(steps), im: new Float64Array(steps) })),
  );
  for (let at = 0; at < steps; at++) {
    const row = recording.readingsAt(at + 1);
    all.forEach(({ re, im }, place) => {
      re[at] = row[2 * place];
      im[at] = row[2 * place + 1];
    });
  }
  return all;
}

export function isReal({ im }: Series): boolean {
  return im.every((value) => !value);
}

/** As a rain gauge does, whose few showers say little of its gain. */
export function mostlyRests({ re }: Series): boolean {
  return quantile(re, 0) === quantile(re, 0.6);
}

export function without(series: Series, isDropped: (at: number) => boolean): Series {
  return { ...series, re: series.re.map((value, at) => (isDropped(at) ? Number.NaN : value)) };
}

/** One wild value would outweigh all the rest in a correlation. */
export function tamed(series: Series): Series {
  const [re, im] = [median(series.re), median(series.im)];
  const distances = series.re.map((value, at) => Math.hypot(value - re, series.im[at] - im));
  const furthest = 5 * quantile(distances, 0.97);
  return furthest > 0 ? without(series, (at) => distances[at] > furthest) : series;
}

/** Each reading less the one so many steps before. */
export function changes(series: Series, steps: number): Series {
  const change = (values: Float64Array) => values.map((value, at) => value - values[at - steps]);
  return { ...series, re: change(series.re), im: change(series.im) };
}

/** How two series compare on the steps that both have. Pairs hold the first's value, and then the second's. */
export interface Overlap {
  readonly count: number;
  readonly means: readonly { readonly re: number; readonly im: number }[];
  readonly deviations: readonly number[];
  /** E{x y*}, about the means. */
  readonly covariance: { readonly re: number; readonly im: number };
  /** From 0 to 1, with one series turned or mirrored to match the other best. */
  readonly correlation: number;
}

/** With a `lag`, y is taken so many steps earlier. */
export function overlap(x: Series, y: Series, lag = 0): Overlap {
  // An even stride could fall on the gaps of a sensor that reports at every other step, so the steps are scattered.
  const stride = Math.max(1, x.re.length / MOST_COMPARED);
  const shared: number[] = [];
  for (let place = 0; place * stride < x.re.length; place++) {
    const at = Math.floor(place * stride + ((place * Math.SQRT2) % 1) * (stride - 1));
    if (!Number.isNaN(x.re[at] + y.re[at - lag])) shared.push(at);
  }
  const count = shared.length;
  const centre = (values: Float64Array, back: number) =>
    shared.reduce((total, at) => total + values[at - back], 0) / count;
  const means = [
    { re: centre(x.re, 0), im: centre(x.im, 0) },
    { re: centre(y.re, lag), im: centre(y.im, lag) },
  ];
  let [xx, yy, reRe, reIm, imRe, imIm] = [0, 0, 0, 0, 0, 0];
  for (const at of shared) {
    const a = x.re[at] - means[0].re;
    const b = x.im[at] - means[0].im;
    const c = y.re[at - lag] - means[1].re;
    const d = y.im[at - lag] - means[1].im;
    xx += a * a + b * b;
    yy += c * c + d * d;
    reRe += a * c;
    reIm += a * d;
    imRe += b * c;
    imIm += b * d;
  }
  const match = Math.max(Math.hypot(reRe + imIm, imRe - reIm), Math.hypot(reRe - imIm, imRe + reIm));
  return {
    count,
    means,
    deviations: [Math.sqrt(xx / count), Math.sqrt(yy / count)],
    covariance: { re: (reRe + imIm) / count, im: (imRe - reIm) / count },
    correlation: match / Math.sqrt(xx) / Math.sqrt(yy) || 0,
  };
}

/** Every series against every one, at the cost of half of them. */
export function overlaps(all: readonly Series[]): Overlap[][] {
  const lower = all.map((x, row) => all.slice(0, row + 1).map((y) => overlap(x, y)));
  const swapped = (pair: Overlap): Overlap => ({
    ...pair,
    means: [pair.means[1], pair.means[0]],
    deviations: [pair.deviations[1], pair.deviations[0]],
    covariance: { re: pair.covariance.re, im: -pair.covariance.im },
  });
  return all.map((_, row) => all.map((_, col) => lower[row][col] ?? swapped(lower[col][row])));
}
