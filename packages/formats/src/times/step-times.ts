import { UNITS_MS } from "../text/durations.ts";
import { rounded } from "../text/figures.ts";
import type { Times } from "./read-times.ts";
import type { TimeGrid } from "./time-grid.ts";

/** When a recording's steps are, in the unit of its times and less their origin. */
export interface StepTimes {
  readonly times: Omit<Times, "values">;
  readonly steps: number;
  /** From one step to the next. */
  readonly gap: number;
  at(step: number): number;
  /** The same time as the files would have it. */
  spelt(step: number): string;
  /** The same in seconds that have passed, where a truth may count those instead. */
  readonly elapsed?: Pick<StepTimes, "gap" | "at">;
}

/**
 * The time of each step as the recording has it: the stamp of the reading that is nearest to the step.
 * A step with no reading falls evenly between its neighbours.
 */
export function stepTimes(
  { values: _, ...times }: Times,
  series: readonly Float64Array[],
  { placements, lastStep, gap }: TimeGrid,
): StepTimes {
  if (times.areSteps) return { times, steps: lastStep, gap, at: (step) => step, spelt: String };
  const stamps = new Float64Array(lastStep + 1);
  const nearest = new Float64Array(lastStep + 1).fill(Number.POSITIVE_INFINITY);
  placements.forEach(({ steps, misfits }, at) => {
    for (let reading = 0; reading < steps.length; reading++) {
      if (misfits[reading] >= nearest[steps[reading]]) continue;
      nearest[steps[reading]] = misfits[reading];
      stamps[steps[reading]] = series[at][reading];
    }
  });
  let known = 0;
  for (let step = 1; step <= lastStep; step++) {
    if (!Number.isFinite(nearest[step])) continue;
    const length = known > 0 ? (stamps[step] - stamps[known]) / (step - known) : gap;
    for (let between = known + 1; between < step; between++) stamps[between] = stamps[step] - (step - between) * length;
    known = step;
  }
  const spell = speller(times, stamps[1]);
  const at = (step: number) => (step <= known ? stamps[step] : stamps[known] + (step - known) * gap);
  return { times, steps: lastStep, gap, at, spelt: (step) => spell(at(step), Number.isFinite(nearest[step])) };
}

/** Numbers stay in the file's unit. Dates are in ISO's form, to the microsecond, and in UTC if the file gives a zone. */
export function speller(times: StepTimes["times"], first: number): (time: number, isTheFiles: boolean) => string {
  const { origin, areDates, areCounted, hasZone, namesTheEpoch } = times;
  if (areCounted || !areDates)
    return (time, isTheFiles) =>
      String(isTheFiles || Number.isInteger(time) ? origin + time : rounded(origin + time, time >= 1e9 ? 16 : 15));
  const isTimeOfDay = first >= 0 && first < UNITS_MS.d && !hasZone && !namesTheEpoch;
  return (time) => {
    const second = Math.floor(time / 1000 + 5e-7);
    const microseconds = Math.max(0, Math.round(1000 * (time - 1000 * second)));
    const fraction = `.${String(microseconds).padStart(6, "0")}`.replace(/(\.000)?000$/, "");
    const iso = new Date(1000 * second).toISOString().slice(0, -5) + fraction;
    if (isTimeOfDay) return String(Math.floor(second / 3600)).padStart(2, "0") + iso.slice(13);
    return iso + (hasZone ? "Z" : "");
  };
}
