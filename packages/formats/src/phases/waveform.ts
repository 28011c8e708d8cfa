// One phase's voltage at any time, from the runs of samples that hold its waveform.
import { lastWhere } from "../times/lists.ts";
import type { Trace } from "./source.ts";

/** With fewer samples in a cycle, recorders keep magnitudes, and no interpolation would find the waveform. */
export const LEAST_SAMPLES_IN_A_CYCLE = 6;
/** A polynomial through six samples is within 0.01% of a sine that has 12 in a cycle. A cubic needs four. */
const POINTS = { usual: 6, least: 4 };
/** A gap this many times those on both sides of it has lost a sample. */
const HOLE = 1.6;
/** Times that are this close, in seconds, differ only in how they were written or added up. */
export const SAME_TIME = 1e-6;

/** Samples with no hole between them, from `first` to `last`. */
export interface Run {
  readonly first: number;
  readonly last: number;
}

export class Waveform {
  readonly runs: Run[] = [];
  /** How many samples were taken too slowly. */
  readonly slowSamples: number = 0;

  /** `cycle` is the grid's nominal period, in seconds. */
  constructor(
    readonly trace: Trace,
    cycle: number,
  ) {
    const { times, values } = trace;
    const gapAfter = (at: number) => times[at + 1] - times[at];
    // A recorder that follows the grid is as slow as the grid is.
    const isSlow = (at: number) => gapAfter(at) > (1.05 * cycle) / LEAST_SAMPLES_IN_A_CYCLE;
    const shorter = (a: number, b: number) => Math.min(gapAfter(a) || 0, gapAfter(b) || gapAfter(a) || 0);
    const isHole = (at: number) => gapAfter(at) > HOLE * Math.max(shorter(at - 1, at - 2), shorter(at + 1, at + 2));
    let first = 0;
    for (let at = 0; at < times.length; at++) {
      // The first sample of a slow stretch comes right after a fast one, and is a magnitude all the same.
      const isOfSlowStretch = (isSlow(at) && (isSlow(at + 1) || isSlow(at - 1))) || (isSlow(at - 1) && isSlow(at - 2));
      if (isOfSlowStretch) this.slowSamples++;
      const isUsable = !isOfSlowStretch && !Number.isNaN(values[at]);
      if (isUsable && at < times.length - 1 && !isSlow(at) && !isHole(at)) continue;
      const last = isUsable ? at : at - 1;
      if (last - first + 1 >= POINTS.least) this.runs.push({ first, last });
      first = at + 1;
    }
  }

  /** NaN outside every run. */
  at(time: number): number {
    const { times, values, skew } = this.trace;
    const own = time - skew;
    const run = this.runAround(time);
    if (!run) return Number.NaN;
    const { first, last } = run;
    // A skew moves the samples, but not the ends of their run, as long as that reaches less than a gap past them.
    const reach = times[first + 1] - times[first];
    if (own < times[first] - reach || own > times[last] + reach) return Number.NaN;
    const points = Math.min(POINTS.usual, last - first + 1);
    const before = lastWhere(first, last, (at) => times[at] <= own);
    const start = Math.max(first, Math.min(before + 1 - (points >> 1), last + 1 - points));
    let value = 0;
    for (let at = start; at < start + points; at++) {
      let weight = 1;
      for (let other = start; other < start + points; other++)
        if (other !== at) weight *= (own - times[other]) / (times[at] - times[other]);
      value += weight * values[at];
    }
    return value;
  }

  private runAround(time: number): Run | undefined {
    const { runs, trace } = this;
    const run = runs[lastWhere(0, runs.length - 1, (at) => trace.times[runs[at].first] <= time + SAME_TIME)];
    return run && time <= trace.times[run.last] + SAME_TIME ? run : undefined;
  }
}
