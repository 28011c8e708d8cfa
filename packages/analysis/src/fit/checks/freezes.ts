// A long run of one value is not enough: coarse resolution, calms, dry days and saturation all give those.
// A run is a freeze if the sensor misses far more of its peers' movements than it usually does,
// or if it hardly ever repeats itself otherwise.

import { best, median, quantile } from "../../statistics.ts";
import { isReal, overlap, type Series, tamed, without } from "./series.ts";

export const SHORTEST_FREEZE = 10;
/** A sheltered station may well be calm for a day while its neighbours are not. */
const LEAST_MISSES_AT_ZERO = 30;
/** A freeze misses so many times more readings than all but one in twenty of the sensor's other runs. */
const TIMES_THE_USUAL = 6;

/** Equal readings in a row, whatever gaps lie between them. */
export interface Run {
  /** Places in the series, inclusive. */
  readonly first: number;
  last: number;
  length: number;
}

export function runsOf({ re, im }: Series): Run[] {
  const runs: Run[] = [];
  re.forEach((value, at) => {
    if (Number.isNaN(value)) return;
    const run = runs.at(-1);
    if (run && re[run.first] === value && im[run.first] === im[at]) {
      run.last = at;
      run.length++;
    } else runs.push({ first: at, last: at, length: 1 });
  });
  return runs;
}

export function withoutRuns(series: Series, runs: readonly Run[]): Series {
  const re = series.re.slice();
  for (const { first, last } of runs) re.fill(Number.NaN, first + 1, last + 1);
  return { ...series, re };
}

/** Whether a sensor is read more often than it measures, so that it repeats each reading equally often. */
export function isHeld(runs: readonly Run[]): boolean {
  const lengths = runs.map(({ length }) => length);
  return runs.length >= 10 && quantile(lengths, 0.25) > 1 && quantile(lengths, 0.25) === quantile(lengths, 0.75);
}

/** `peers` are the same component of the other nodes. */
export function findFreezes(series: Series, runs: readonly Run[], peers: readonly Series[]): Run[] {
  const period = isHeld(runs) ? median(runs.map(({ length }) => length)) : 1;
  const long = runs.filter(({ length }) => length >= Math.max(SHORTEST_FREEZE, 3 * period));
  if (long.length === 0) return [];
  const witness = new Witness(series, runs, long, peers);
  const usualOf = (counts: readonly number[]) => Math.max(1, quantile(counts, 0.95) || 0);
  // The longest is the first suspect, so it has no say in what is usual.
  const longest = best(long, ({ length }) => length);
  const others = runs.filter((run) => run !== longest);
  const usualLength = usualOf(others.map(({ length }) => length));
  const usualMisses = new Map<number | undefined, number>();
  return long.filter((run) => {
    const limit = witness.limitAt(run);
    if (limit === undefined && run.length >= SHORTEST_FREEZE * usualLength ** 2) return true;
    if (!usualMisses.has(limit)) {
      const alike = others.filter((other) => witness.limitAt(other) === limit && other.length < 0.2 * series.re.length);
      usualMisses.set(limit, usualOf(alike.map((other) => witness.misses(other))));
    }
    const least = limit !== undefined && series.re[run.first] === 0 ? LEAST_MISSES_AT_ZERO : SHORTEST_FREEZE;
    return witness.misses(run) >= Math.max(least, TIMES_THE_USUAL * (usualMisses.get(limit) as number));
  });
}

/** What a sensor should have read, going by the peer that is most like it. */
class Witness {
  /** NaN where the peer has no reading, or repeats its own, and so shows no movement to miss. */
  private readonly expected?: Series;
  private readonly resolution: number;
  /** The values at which a sound sensor may rest: zero, and the ends of a real one's range. */
  private readonly limits: readonly number[];
  private readonly margins: readonly number[];

  constructor(
    private readonly series: Series,
    runs: readonly Run[],
    long: readonly Run[],
    peers: readonly Series[],
  ) {
    const { re, im } = series;
    const jumps = runs.slice(1).map(({ first }, at) => {
      const before = runs[at].first;
      return Math.hypot(re[first] - re[before], im[first] - im[before]);
    });
    this.resolution = quantile(jumps, 0.1);
    const moving = tamed(withoutRuns(series, long));
    const [low, high] = [quantile(moving.re, 0.05), quantile(moving.re, 0.95)];
    // A value far from all others is a fault's, unless the peers read it too.
    const isInReach = (value: number) =>
      !(Math.max(low - value, value - high) > 2 * (high - low)) || peers.some((peer) => peer.re.includes(value));
    this.limits = isReal(series)
      ? [quantile(re, 0), quantile(re, 1), 0].map((limit) => (isInReach(limit) ? limit : Number.NaN))
      : [0];
    const match = best(
      peers.map((peer) => ({ peer, ...overlap(moving, peer) })).filter(({ count }) => count >= SHORTEST_FREEZE),
      ({ correlation, count }) => correlation - 2 / Math.sqrt(count),
    );
    if (match && match.correlation > 0.5) {
      const { peer, covariance, deviations, means } = match;
      const [a, b] = [covariance.re, covariance.im].map((part) => part / deviations[1] ** 2);
      const [x, y] = [peer.re.map((value) => value - means[1].re), peer.im.map((value) => value - means[1].im)];
      this.expected = without(
        {
          ...series,
          re: x.map((_, at) => means[0].re + a * x[at] - b * y[at]),
          im: x.map((_, at) => means[0].im + a * y[at] + b * x[at]),
        },
        (at) => peer.re[at] === peer.re[at - 1] && peer.im[at] === peer.im[at - 1],
      );
    }
    this.margins = this.limits.map(
      (limit) => median(moving.re.map((value, at) => Math.hypot(value - limit, im[at]) || Number.NaN)) / 2,
    );
  }

  /** Which limit the run rests at, if any. */
  limitAt({ first }: Run): number | undefined {
    const limit = this.limits.indexOf(this.series.re[first]);
    return limit >= 0 && this.series.im[first] === 0 ? limit : undefined;
  }

  /** How many of the run's readings should have been clearly different. */
  misses(run: Run): number {
    const { expected, series } = this;
    if (!expected) return 0;
    const limit = this.limitAt(run);
    const margin = Math.max(this.resolution, limit === undefined ? 0 : this.margins[limit]);
    // Past the end of its range, a sound sensor stays at the end.
    const inwards = this.limits.length > 1 && limit !== undefined ? [1, -1, 0][limit] : 0;
    let misses = 0;
    for (let at = run.first; at <= run.last; at++) {
      const gap = expected.re[at] - series.re[at];
      if ((inwards ? inwards * gap : Math.hypot(gap, expected.im[at] - series.im[at])) > margin) misses++;
    }
    return misses;
  }
}
