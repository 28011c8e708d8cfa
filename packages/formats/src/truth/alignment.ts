import type { ReadContext } from "../context.ts";
import { describeDuration, parseSignedDuration } from "../text/durations.ts";
import { rounded } from "../text/figures.ts";
import { parseReal } from "../text/numbers.ts";
import type { StepTimes } from "../times/step-times.ts";
import { describeTime, NO_UNIT } from "../times/time-grid.ts";

type TimeKind = StepTimes["times"];

function kindOf({ areSteps, areDates, unitMs }: TimeKind): string {
  return areSteps ? "step numbers" : areDates ? "dates" : unitMs ? "time that has passed" : "plain numbers";
}

function describeSpan(times: TimeKind, first: number, last: number): string {
  const unit = times.unitMs && !times.areDates ? describeDuration(times.unitMs).replace(/^1/, "") : "";
  return `from ${describeTime(times, first)} to ${describeTime(times, last)}${times.hasZone ? " UTC" : unit}`;
}

/** The steps in the kind of time that a truth has, if the recording can count them so. */
export function countedLike(steps: StepTimes, truth: TimeKind): StepTimes {
  if (!steps.elapsed || truth.areDates || kindOf(truth) === kindOf(steps.times)) return steps;
  const times = { origin: 0, areDates: false, areCounted: true };
  if (truth.areSteps) return { ...steps, times: { ...times, areSteps: true }, gap: 1, at: (step) => step };
  return { ...steps, ...steps.elapsed, times: { ...times, unitMs: truth.unitMs && 1000 } };
}

/** Sets a recording's steps on its truth's own clock. Every time here is in the truth's unit, and less its origin. */
export class Alignment {
  /** From one step to the next. */
  readonly stepGap: number;
  /** Times that are this close differ only in how they were written or added up. */
  readonly rounding: number;
  private readonly scale: number;
  private readonly offset: number;

  /** `first` and `last` are the truth's. It refuses times that cannot be compared, or that do not overlap. */
  constructor(
    private readonly context: ReadContext,
    private readonly steps: StepTimes,
    readonly times: TimeKind,
    readonly first: number,
    readonly last: number,
    shift: number | string = 0,
  ) {
    const [own, theirs] = [times, steps.times].map(kindOf);
    const { stepSpan } = this;
    if (own !== theirs) {
      context.refuse(
        "time",
        `the truth's times are ${own}, ${this.span}, and the readings' are ${theirs}, ${stepSpan}. Make them of one kind, with time or timeFormat`,
      );
    }
    const shiftedBy = this.lengthOf("shift", shift, 1000);
    this.scale = (steps.times.unitMs ?? 1) / (times.unitMs ?? 1);
    this.offset = steps.times.origin * this.scale - times.origin - shiftedBy;
    this.stepGap = steps.gap * this.scale;
    this.rounding = 1e-6 * this.stepGap + 2 * Number.EPSILON * Math.abs(times.origin + last);
    const [start, end] = [this.timeOf(1), this.timeOf(steps.steps)];
    if (start > last + this.rounding || end < first - this.rounding) {
      const shifted = describeSpan(times, first + shiftedBy, last + shiftedBy);
      context.refuse(
        shiftedBy === 0 ? "time" : "shift",
        `the truth runs ${shifted}${shiftedBy === 0 ? "" : " once it is shifted"}, and the readings ${stepSpan}, so they do not overlap. If their clocks or zones differ, set shift`,
      );
    }
  }

  /** The truth's, in words. */
  get span(): string {
    return describeSpan(this.times, this.first, this.last);
  }

  /** The recording's, in words and on its own clock. */
  get stepSpan(): string {
    const { steps } = this;
    return describeSpan(steps.times, steps.at(1), steps.at(steps.steps));
  }

  timeOf(step: number): number {
    return this.steps.at(step) * this.scale + this.offset;
  }

  /** A duration such as "5s", or a number. That counts `numberMs`, unless the times have no unit. */
  lengthOf(key: string, given: number | string, numberMs = this.times.unitMs ?? 1): number {
    const { unitMs, areSteps } = this.times;
    const number = typeof given === "number" ? given : parseReal(given);
    if (number !== undefined) return unitMs ? (number * numberMs) / unitMs : number;
    if (unitMs) return (parseSignedDuration(String(given)) ?? Number.NaN) / unitMs;
    return this.context.refuse(key, areSteps ? "the times are step numbers, so give a number of steps" : NO_UNIT);
  }

  describeLength(length: number): string {
    const { unitMs } = this.times;
    return unitMs ? describeDuration(length * unitMs) : `${rounded(length, 4)}`;
  }
}
