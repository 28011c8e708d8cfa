// When each sample was taken: by its stamp where the stamps are usable, and else by the declared rates.

import { InputError } from "@dackf/estimation";
import { describeDuration } from "../text/durations.ts";
import { rounded } from "../text/figures.ts";
import { plural } from "../text/words.ts";
import { areRising, evenTimes, roundingUnit, WORTH_A_WORD } from "../times/even-times.ts";
import { gapsBetween, largest, median, smallest } from "../times/lists.ts";
import type { Numbering } from "./numbering.ts";
import { unwrapped, withBlanksFilled } from "./stamps.ts";

/** A recorder's clock, or its following of the grid, explains a rate that is off by this share. */
const SAME_RATE = 0.02;
/** Stamps that are further than this factor from the rates count something else. */
const FURTHEST_RATE = 10;
/** The pace of stamps is measured over so many samples, which rounding then barely affects. */
const PACE_SAMPLES = 200;

export interface Timing {
  /** In seconds from the first sample, and rising. */
  readonly times: Float64Array;
  readonly basis: "stamps" | "rates";
  /** How the stamps were judged, in words. */
  readonly verdict: string;
  /** The stamps and the rates contradict each other. */
  readonly isInDoubt?: boolean;
}

/** `unit` is the seconds that the configuration says a stamp counts. */
export function timeSamples(path: string, stamps: Float64Array, unit: number, numbering: Numbering): Timing {
  const declared = declaredTimes(numbering);
  const judged = judgeStamps(stamps, unit, numbering, declared);
  if (!("flaw" in judged)) return judged;
  if (!declared) throw new InputError(`${path}: the samples have no times: no rate is declared, and ${judged.flaw}`);
  const verdict = `${judged.flaw}, so the times are by the declared rates`;
  return { times: declared, basis: "rates", verdict, isInDoubt: judged.isInDoubt };
}

/** A sample lasts for the period of its own rate. Nothing if any rate is left to the stamps. */
function declaredTimes({ places, rates }: Numbering): Float64Array | undefined {
  if (rates.some(({ rate }) => rate === 0)) return undefined;
  let [stretch, first, start] = [0, 0, 0];
  const times = places.map((place) => {
    for (; stretch < rates.length - 1 && place >= rates[stretch].last; first = rates[stretch++].last)
      start += (rates[stretch].last - first) / rates[stretch].rate;
    return start + (place - first) / rates[stretch].rate;
  });
  return areRising(times) ? times : undefined;
}

function judgeStamps(
  given: Float64Array,
  declaredUnit: number,
  { places }: Numbering,
  declared?: Float64Array,
): Timing | { flaw: string; isInDoubt?: boolean } {
  if (given.length === 1) return { times: Float64Array.of(0), basis: "stamps", verdict: "there is only one sample" };
  const known = given.filter((stamp) => !Number.isNaN(stamp));
  if (known.length < 2) return { flaw: "the time stamps are blank" };
  if (known.every((stamp) => stamp === known[0])) return { flaw: "the time stamps are all the same" };
  const whole = unwrapped(given);
  if (!whole) return { flaw: "the time stamps go backwards", isInDoubt: true };
  const filled = withBlanksFilled(whole.stamps, declared ?? places);
  const stamps = filled.map((stamp) => stamp - filled[0]);

  const pace = declared ? paceOf(stamps, declared) * declaredUnit : 1;
  // Many recorders mistake the unit, by a thousand or a million.
  const slip = 1000 ** Math.round(Math.log10(pace) / 3);
  const unit = Math.abs(pace / slip - 1) <= SAME_RATE ? declaredUnit / slip : declaredUnit;
  const ratio = (pace * unit) / declaredUnit;
  if (!(ratio < FURTHEST_RATE && ratio > 1 / FURTHEST_RATE))
    return {
      flaw: `the time stamps advance ${rounded(ratio, 3)} times as fast as the declared rates imply`,
      isInDoubt: true,
    };

  const written = whole.stamps.filter((stamp) => !Number.isNaN(stamp));
  const rounding = roundingUnit(written, 1e7, 1);
  const remarks = [
    unit !== declaredUnit &&
      `count ${describeDuration(1000 * unit)}, and not the declared ${describeDuration(1000 * declaredUnit)}`,
    whole.wraps > 0 && `wrap ${plural(whole.wraps, "time")}`,
    known.length < given.length && `are blank at ${plural(given.length - known.length, "sample")}`,
  ].filter(Boolean);
  const say = (...more: string[]) => `the time stamps ${[...remarks, ...more].join("; they ")}`;
  if (declared) {
    const expected = declared.map((time) => time / unit);
    if (spreadOf(stamps.map((stamp, at) => stamp - expected[at])) < Math.max(rounding, 1) - 1e-6)
      return { times: declared, basis: "stamps", verdict: say("agree with the declared rates") };
    if (addUpRoundedPeriods(stamps, expected))
      return { flaw: `the time stamps only add up a rounded period, which is ${percent(ratio)} off` };
  }

  const even = evenTimes(stamps, rounding, places);
  const times = even.map((stamp) => (stamp - even[0]) * unit);
  if (!areRising(times)) return { flaw: "the time stamps stand still in places", isInDoubt: true };
  if (spreadOf(even.map((stamp, at) => stamp - stamps[at])) * unit > WORTH_A_WORD)
    remarks.push(`were evened out, being rounded to ${describeDuration(1000 * rounding * unit)}`);
  const against = Math.abs(ratio - 1) < 1e-6 ? "from which they depart in places" : `which are ${percent(ratio)} off`;
  const verdict = say(
    declared ? `are trusted over the declared rates, ${against}` : "give the times, as no rate is declared",
  );
  return { times, basis: "stamps", verdict, isInDoubt: Math.abs(ratio - 1) > SAME_RATE };
}

/** The stamps' counts in a declared second, where they are usual: pauses between stretches have no say. */
function paceOf(stamps: Float64Array, declared: Float64Array): number {
  const reach = Math.min(PACE_SAMPLES, Math.ceil(stamps.length / 4));
  return median(
    stamps.subarray(reach).map((stamp, at) => (stamp - stamps[at]) / (declared[at + reach] - declared[at])),
  );
}

function spreadOf(values: Float64Array): number {
  return largest(values) - smallest(values);
}

/** At 2,400 Hz, stamps of 0, 416, 832 and so on say nothing of their own, and would put 50 Hz out by 80 mHz. */
function addUpRoundedPeriods(stamps: Float64Array, expected: Float64Array): boolean {
  const [gaps, periods] = [gapsBetween(stamps), gapsBetween(expected)];
  // Stamps that are each rounded by themselves go back and forth between two gaps.
  const changes = (values: Float64Array) => gapsBetween(values).filter((change) => Math.abs(change) > 1e-4).length;
  if (changes(gaps) > changes(periods)) return false;
  return [Math.floor, Math.round].some((whole) => {
    const added = new Set(periods.map((period) => whole(period + 1e-6)));
    return gaps.every((gap) => added.has(gap));
  });
}

function percent(ratio: number): string {
  return `${rounded(100 * Math.abs(ratio - 1), 2)}%`;
}
