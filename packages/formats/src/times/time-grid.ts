import { InputError } from "@dackf/estimation";
import { describeDuration, parseDuration } from "../text/durations.ts";
import { rounded } from "../text/figures.ts";
import { type Clock, evenClock, fitClock } from "./clock-fit.ts";
import { gapsBetween, largest, mapped, misfitOf } from "./lists.ts";
import { type Placement, placed } from "./placement.ts";
import type { Times } from "./read-times.ts";
import type { TimeSpec } from "./spec.ts";
import { commonParts, usualGap } from "./usual-gap.ts";

/** A row with no reading is a step only if it is this near to one. */
const ON_GRID = 0.1;

export const NO_UNIT =
  "the times are plain numbers, so give a number in their unit, or name their unit with timeFormat";

/** The time from one step to the next. */
export interface Interval {
  readonly length: number;
  /** False if the times are plain numbers, and the length is in their unit, whatever that is. */
  readonly isInSeconds: boolean;
}

export interface TimeGrid {
  /** One for each series. */
  readonly placements: readonly Placement[];
  readonly lastStep: number;
  /** From one step to the next, in the unit of the times. */
  readonly gap: number;
  /** Both are absent if the times are step numbers already. */
  readonly interval?: Interval;
  readonly description?: string;
}

/** For times that are step numbers. */
export function numberedGrid({ values }: Pick<Times, "values">, series: readonly Float64Array[]): TimeGrid {
  return {
    placements: series.map((steps) => ({ steps, misfits: new Float64Array(steps.length) })),
    lastStep: largest(values),
    gap: 1,
  };
}

/**
 * Puts times on evenly spaced steps, the earliest on step 1. Each series has the times of its readings, in order.
 * Those of rows without a reading have no say in the step.
 */
export function timeGrid(times: Times, series: readonly Float64Array[], every: TimeSpec["every"]): TimeGrid {
  const clock = every === undefined ? fittedClock(times, series) : evenClock(longest(series), givenGap(times, every));
  const placements = series.map((own) => placed(mapped(own, clock.placeOf)));
  let [first, last, start] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
  const reach = (step: number, time: number) => {
    if (step < first) [first, start] = [step, time];
    last = Math.max(last, step);
  };
  placements.forEach(({ steps }, at) => {
    for (const end of steps.length > 0 ? [0, steps.length - 1] : []) reach(steps[end], series[at][end]);
  });
  for (let at = 0; at < times.values.length; at++) {
    const place = clock.placeOf(times.values[at]);
    if (misfitOf(place) <= ON_GRID) reach(Math.round(place), times.values[at]);
  }
  for (const { steps } of placements) for (let at = 0; at < steps.length; at++) steps[at] += 1 - first;

  const { unitMs } = times;
  const length = unitMs ? describeDuration(clock.gap * unitMs) : rounded(clock.gap, 4);
  return {
    placements,
    lastStep: last - first + 1,
    gap: clock.gap,
    interval: { length: unitMs ? (clock.gap * unitMs) / 1000 : clock.gap, isInSeconds: unitMs !== undefined },
    description: `one every ${length} from ${describeTime(times, start)}`,
  };
}

function longest(series: readonly Float64Array[]): Float64Array {
  return series.reduce((a, b) => (b.length > a.length ? b : a));
}

function givenGap({ unitMs, areCounted }: Times, every: string | number): number {
  if (typeof every === "number" && areCounted) return every;
  if (typeof every === "string" && unitMs) return (parseDuration(every) as number) / unitMs;
  throw new InputError(unitMs ? 'every: the times are dates, so give a unit, as in "1h"' : `every: ${NO_UNIT}`);
}

/** The clock of the fastest sensor, so that none of its readings is lost, cut finer if that suits the others. */
function fittedClock({ values }: Times, series: readonly Float64Array[]): Clock {
  const fullest = longest(series);
  if (fullest.length < 2) {
    const distinct = (list: Iterable<number>) => Float64Array.from(new Set(list)).sort();
    const read = distinct(series.flatMap((own) => [...own]));
    return evenClock(read, usualGap(gapsBetween(read)) ?? usualGap(gapsBetween(distinct(values))) ?? 1);
  }
  // A sensor with few readings shows no rate.
  const enough = Math.min(fullest.length, Math.max(4, fullest.length / 20));
  const rates = series
    .filter((own) => own.length >= enough)
    .map((own) => ({ own, gap: usualGap(gapsBetween(own)) ?? 1 }));
  const shortest = rates.reduce((least, { gap }) => Math.min(least, gap), Number.POSITIVE_INFINITY);
  const fastest = rates.filter(({ gap }) => gap < 1.3 * shortest).sort((a, b) => b.own.length - a.own.length)[0];

  // In a short file, it may take all the sensors together to show the step.
  const pooled =
    fullest.length < 20 ? usualGap(Float64Array.from(series.flatMap((own) => [...gapsBetween(own)]))) : undefined;
  if (pooled && pooled < 0.75 * shortest) return evenClock(fullest, pooled);
  const clock = fitClock(fastest.own, fastest.gap);
  // A sensor that keeps to these steps only seems to have another rate, because it missed some.
  const slower = rates
    .filter(({ gap }) => gap >= 1.15 * clock.gap && gap < 20 * clock.gap)
    .filter(({ own }) => own.some((time) => misfitOf(clock.placeOf(time)) > 2 * ON_GRID));
  const parts = commonParts(
    clock.gap,
    slower.map(({ own, gap }) => fitClock(own, gap).gap),
  );
  return parts === 1 ? clock : { gap: clock.gap / parts, placeOf: (time) => parts * clock.placeOf(time) };
}

export function describeTime({ origin, unitMs = 1, areDates }: Omit<Times, "values">, time: number): string {
  const date = new Date(Math.round(((origin + time) * unitMs) / 1000) * 1000);
  if (!areDates || Number.isNaN(date.getTime())) return `${origin + time}`;
  return date.toISOString().slice(0, 19).replace("T", " ").replace("1970-01-01 ", "");
}
