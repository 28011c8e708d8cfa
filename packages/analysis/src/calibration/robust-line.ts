// A straight line through points of which up to half may be anywhere: Rousseeuw's least median of squares, then reweighting.
import { Random, RandomPurpose, range } from "@dackf/estimation";
import { best, mean, median, quantile, sum } from "../statistics.ts";

/** Points further from the line than so many deviations get no weight at first. A wider cut lets one-sided outliers creep in. */
const CUT = 2.5;
/** Points further than this are reported as outliers. A Gaussian has 0.05% of its own there. */
const OUTLYING = 3.5;
const FEW_OUTLIERS = 0.08;
/** A Gaussian's deviation over its median distance from the mean. */
const PER_MEDIAN = 1.4826;
/** The starts, and the points on which each is tried. */
const SEARCH = { lines: 200, points: 500 };
const MOST_ROUNDS = 50;
/** Exact readings get a deviation of this share of their spread. */
const LEAST_DEVIATION = 1e-6;

export interface Point {
  readonly x: number;
  readonly y: number;
}

interface Line {
  readonly offset: number;
  readonly slope: number;
}

export interface FittedLine extends Line {
  /** Of the points that are no outliers. Always above 0. */
  readonly deviation: number;
  /** The points that it rests on. */
  readonly kept: readonly Point[];
  readonly isOutlier: readonly boolean[];
}

export function residualOf({ offset, slope }: Line, { x, y }: Point): number {
  return y - offset - slope * x;
}

/** Up to so many items, drawn the same way every time. An even stride could fall in step with a periodic fault. */
export function sampleOf<Item>(items: readonly Item[], most: number): readonly Item[] {
  const random = new Random(RandomPurpose.analysis, most);
  return items.length <= most ? items : range(most).map(() => items[random.below(items.length)]);
}

/** The best line of a given slope. `resolution` is the step in which y was read. */
export function fitOffset(points: readonly Point[], slope: number, resolution: number): FittedLine {
  const starts = sampleOf(points, SEARCH.lines).map(({ x, y }) => ({ offset: y - slope * x, slope }));
  const refit = (kept: readonly Point[]) => throughMean(kept, slope);
  return settled(points, leastMedian(points, starts), refit, resolution);
}

/** The best line of any slope. Absent if x never varies. */
export function fitLine(points: readonly Point[], resolution: number): FittedLine | undefined {
  const random = new Random(RandomPurpose.analysis);
  const starts = range(SEARCH.lines)
    .map(() => leastSquares(range(2).map(() => points[random.below(points.length)])))
    .filter((line) => line !== undefined);
  if (starts.length === 0) return undefined;
  const first = reweighted(points, leastMedian(points, starts), leastSquares, resolution, CUT);
  // If the target mostly stands still, any line through that spot has the least median. So every point now gets a say.
  const sample = sampleOf(points, SEARCH.points);
  const cap = (2 * first.deviation) ** 2;
  const winner = best([first, ...starts], (line) => -sum(sample.map((at) => Math.min(cap, residualOf(line, at) ** 2))));
  return settled(points, { ...first, ...winner }, leastSquares, resolution);
}

function throughMean(points: readonly Point[], slope: number): Line {
  return { offset: mean(points.map(({ x, y }) => y - slope * x)), slope };
}

function leastSquares(points: readonly Point[]): Line | undefined {
  if (points.every(({ x }) => x === points[0].x)) return undefined;
  const [meanX, meanY] = [mean(points.map(({ x }) => x)), mean(points.map(({ y }) => y))];
  const spread = sum(points.map(({ x }) => (x - meanX) ** 2));
  return throughMean(points, sum(points.map(({ x, y }) => (x - meanX) * (y - meanY))) / spread);
}

type Refit = (kept: readonly Point[]) => Line | undefined;
type Start = Line & { readonly deviation: number };

function leastMedian(points: readonly Point[], lines: readonly Line[]): Start {
  const sample = sampleOf(points, SEARCH.points);
  // The least of many medians is too small among few points.
  const factor = PER_MEDIAN * (1 + 5 / (sample.length - 2));
  return lines
    .map((line) => ({ ...line, deviation: factor * median(sample.map((at) => Math.abs(residualOf(line, at)))) }))
    .reduce((least, each) => (each.deviation < least.deviation ? each : least));
}

/** With few outliers, the narrow cut only wastes sound readings, and takes the peak of a skewed noise for its mean. */
function settled(points: readonly Point[], start: Start, refit: Refit, resolution: number): FittedLine {
  const narrow = reweighted(points, start, refit, resolution, CUT);
  const isClean = narrow.isOutlier.filter(Boolean).length < FEW_OUTLIERS * points.length;
  return isClean ? reweighted(points, narrow, refit, resolution, OUTLYING) : narrow;
}

/** Fits the points within `width` deviations of the line again and again, until they stay the same. */
function reweighted(
  points: readonly Point[],
  start: Start,
  refit: Refit,
  resolution: number,
  width: number,
): FittedLine {
  const heights = points.map(({ y }) => y);
  const spread = quantile(heights, 0.75) - quantile(heights, 0.25);
  // Rounding to a step leaves this much in doubt, even if every reading is the same.
  const least = Math.max(resolution / Math.sqrt(12), LEAST_DEVIATION * (spread || 1));
  let line: Line = start;
  let deviation = Math.max(least, start.deviation);
  let kept: readonly Point[] = [];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const cut = width * deviation + resolution / 2;
    const near = points.filter((point) => Math.abs(residualOf(line, point)) <= cut);
    if (near.length < 3 || (near.length === kept.length && near.every((point, at) => point === kept[at]))) break;
    kept = near;
    line = refit(kept) ?? throughMean(kept, line.slope);
    const variance = sum(kept.map((point) => residualOf(line, point) ** 2)) / (kept.length - 2);
    deviation = Math.max(least, Math.sqrt(variance / varianceWithin(cut / deviation)));
  }
  const isOutlier = points.map((point) => Math.abs(residualOf(line, point)) > OUTLYING * deviation + resolution / 2);
  return { offset: line.offset, slope: line.slope, deviation, kept, isOutlier };
}

/** The variance of a standard Gaussian that is cut at ±`cut`. From 2.5 on, it is right to 0.2%. */
function varianceWithin(cut: number): number {
  return 1 - cut * Math.sqrt(2 / Math.PI) * Math.exp(-(cut ** 2) / 2);
}
