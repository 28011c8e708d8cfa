import type { Complex } from "@dackf/estimation";
import type { Findings } from "../recordings/findings.ts";
import { Series } from "../recordings/series.ts";
import { findWildValues } from "../recordings/wild-values.ts";
import { gapsBetween, lastWhere, median } from "../times/lists.ts";

/** Values of one time that differ by more than this share of the track's extent are not of one target. */
const TORN = 0.1;

/** One component of a truth, at its own times. Values that share a time are averaged. */
export class Track {
  /** In order, and distinct. */
  readonly times: Float64Array;
  /** Those that have values far apart. */
  readonly tornTimes: number[] = [];
  private readonly points = new Series();

  /** `frozen` is the length of a run of equal values that is missing after its first. */
  constructor(rows: Series, findings: Findings, frozen?: number) {
    const merged = this.merged(rows, findings);
    const isFrozen = merged.frozen(frozen);
    for (let at = 0; at < merged.length; at++) {
      if (isFrozen[at]) findings.add("frozen", merged.entryOf(at));
      else this.points.add(merged.timeOf(at), merged.valueAt(at), merged.entryOf(at));
    }
    const { points } = this;
    this.times = Float64Array.from({ length: points.length }, (_, at) => points.timeOf(at));
    const valueAt = (step: number, part: number) => points.valueAt(step - 1)[part === 0 ? "re" : "im"];
    const wild = findWildValues({ steps: points.length, valueAt }, 2);
    if (wild) findings.add("wild", points.entryOf(wild.step - 1), wild.count);
  }

  get usualGap(): number {
    return this.times.length > 1 ? median(gapsBetween(this.times)) : 0;
  }

  /**
   * On the straight line between the values before and after, if those are at most `longestGap` apart.
   * A time within `rounding` of a value's own gets that very value.
   */
  at(time: number, longestGap: number, rounding: number): Complex | undefined {
    const { times, points } = this;
    const before = lastWhere(0, times.length - 1, (at) => times[at] <= time);
    const after = before + 1;
    if (time - times[before] <= rounding) return points.valueAt(before);
    if (times[after] - time <= rounding) return points.valueAt(after);
    const gap = times[after] - times[before];
    if (!(gap <= longestGap + rounding)) return undefined;
    const [from, to, share] = [points.valueAt(before), points.valueAt(after), (time - times[before]) / gap];
    return { re: from.re + share * (to.re - from.re), im: from.im + share * (to.im - from.im) };
  }

  private merged(rows: Series, findings: Findings): Series {
    const merged = new Series();
    const order = rows.inOrder();
    const furthest = TORN * extentOf(rows);
    for (let start = 0, end = 1; start < order.length; start = end++) {
      const [time, first] = [rows.timeOf(order[start]), rows.valueAt(order[start])];
      const sum = { re: 0, im: 0 };
      for (; end < order.length && rows.timeOf(order[end]) === time; end++) {
        const { re, im } = rows.valueAt(order[end]);
        const distance = Math.hypot(re - first.re, im - first.im);
        sum.re += re - first.re;
        sum.im += im - first.im;
        if (distance > 0) findings.add(distance > furthest ? "torn" : "averaged", rows.entryOf(order[end]));
        if (distance > furthest && this.tornTimes.at(-1) !== time) this.tornTimes.push(time);
      }
      const mean = { re: first.re + sum.re / (end - start), im: first.im + sum.im / (end - start) };
      merged.add(time, mean, rows.entryOf(order[start]));
    }
    return merged;
  }
}

/** The diagonal of the box that holds every value. */
function extentOf(series: Series): number {
  const [low, high] = [series.valueAt(0), series.valueAt(0)].map((value) => ({ ...value }));
  for (let at = 1; at < series.length; at++) {
    const value = series.valueAt(at);
    for (const part of ["re", "im"] as const) {
      low[part] = Math.min(low[part], value[part]);
      high[part] = Math.max(high[part], value[part]);
    }
  }
  return Math.hypot(high.re - low.re, high.im - low.im);
}
