import { InputError } from "@dackf/estimation";
import { describeDuration, parseDuration } from "./durations.ts";
import type { Times } from "./times.ts";

/** A row further than this share of a step from its step's time is worth a warning. */
const OFF_GRID = 0.25;
/** Months differ by a tenth, and loggers drift. */
const SAME_GAP = 0.15;

/** The time from one step to the next. */
export interface Interval {
  readonly length: number;
  /** False if the times are plain numbers, and the length is in their unit, whatever that is. */
  readonly isInSeconds: boolean;
}

export interface TimeGrid {
  /** Absent if the times are step numbers. */
  readonly interval?: Interval;
  /** The step of each distinct time. */
  readonly steps: Float64Array;
  /** How far each is from its step's own time, in steps. */
  readonly misfits: Float64Array;
  /** "one every 1 h from …", if the times are not step numbers already. */
  readonly description?: string;
}

/** The usual gap between one series' rows. The gaps near the median are averaged, so that rounding does not add up. */
function usualGap(values: Float64Array, series: readonly (readonly number[])[]): number {
  const gapsIn = (times: Float64Array) =>
    Array.from(times.sort().subarray(1), (time, at) => time - times[at]).filter((gap) => gap > 0);
  const own = series.flatMap((places) => gapsIn(Float64Array.from(places, (place) => values[place])));
  const gaps = Float64Array.from(own.length > 0 ? own : gapsIn(values.slice())).sort();
  const median = gaps[(gaps.length - 1) >> 1] ?? 1;
  // Where many rows are absent, the median gap is a multiple of the true one.
  const isOnGrid = (gap: number) => Math.abs(gap / gaps[0] - Math.round(gap / gaps[0])) < 0.01;
  const base =
    median <= 6 * gaps[0] && gaps[Math.floor(gaps.length / 10)] < 1.01 * gaps[0] && gaps.every(isOnGrid)
      ? gaps[0]
      : median;
  const near = gaps.filter((gap) => Math.abs(gap - base) <= SAME_GAP * base);
  return near.length > 0 ? near.reduce((total, gap) => total + gap, 0) / near.length : 1;
}

/** Puts times on evenly spaced steps, the earliest on step 1. `series` lists the times at which each series has a row. */
export function timeGrid(
  { values, areDates }: Times,
  series: readonly (readonly number[])[],
  every: string | number | undefined,
): TimeGrid {
  if (every !== undefined && areDates !== (typeof every === "string")) {
    throw new InputError(
      areDates
        ? 'every: the times are dates, so give a unit, as in "1h"'
        : "every: the times are plain numbers, so give a number in their unit",
    );
  }
  const gap = typeof every === "string" ? (parseDuration(every) as number) : (every ?? usualGap(values, series));
  const first = values.reduce((a, b) => Math.min(a, b));
  // The grid goes through the times that most rows have, which the very first may not.
  const phases = values.map((time) => ((time - first) / gap + 0.5) % 1).sort();
  const shift = phases[phases.length >> 1] - 0.5;
  const places = values.map((time) => (time - first) / gap - shift);
  const start = areDates
    ? new Date(Math.round(first / 1000) * 1000).toISOString().slice(0, 19).replace("T", " ").replace("1970-01-01 ", "")
    : first;
  return {
    interval: { length: areDates ? gap / 1000 : gap, isInSeconds: areDates },
    steps: places.map((place) => Math.round(place) - Math.round(-shift) + 1),
    misfits: places.map((place) => Math.abs(place - Math.round(place))),
    description: `one every ${areDates ? describeDuration(gap) : Number(gap.toPrecision(4))} from ${start}`,
  };
}

export function isOffGrid(misfit: number): boolean {
  return misfit > OFF_GRID;
}

/** Where one series has several times in a step, all but the nearest to the step's own. */
export function crowdedOut({ steps, misfits }: TimeGrid, { values }: Times, places: readonly number[]): Set<number> {
  const nearest = new Map<number, number>();
  for (const place of places) {
    const rival = nearest.get(steps[place]);
    if (rival === undefined || misfits[place] < misfits[rival]) nearest.set(steps[place], place);
  }
  return new Set(places.filter((place) => values[nearest.get(steps[place]) as number] !== values[place]));
}
