// Decides which of some sensors that disagree are to be left out.

import { hasAny } from "../model/readings.ts";
import type { PeerTest } from "./peer-test.ts";
import { sweep } from "./sweep.ts";

const LEAST_MAJORITY = 3;

/** The largest squared distance that a sound sensor may have, with so many degrees of freedom. */
export type Limit = (freedom: number, sensor: number) => number;

/**
 * Takes sensors out of a set of residuals until the rest agree, and lists them. The peers alone decide whether anything is
 * wrong, so a wrong prediction locks nobody out. With its covariance P, it only helps to say who, where no clear majority does.
 */
export function sift(test: PeerTest, residuals: Float64Array, limit: Limit, P: () => Float64Array): number[] {
  const { suspects } = inspect(test, residuals, limit);
  if (!suspects) return [];
  const all = residuals.slice();
  const vote = removeUntilAgreed(test, residuals, limit, suspects);
  const isMajority = vote.checked >= LEAST_MAJORITY && vote.checked >= 2 * vote.removed.length;
  if (isMajority && vote.runnersUp.every((sensor) => vote.removed.includes(sensor))) return vote.removed;

  residuals.set(all);
  test.choose(residuals);
  const { removed } = removeUntilAgreed(test, residuals, limit, suspects, test.withPrediction(P()));
  // A wrong prediction may have blamed a sound sensor before the one that was at fault.
  return removed.filter((sensor, at) => at === removed.length - 1 || !readmit(test, sensor, all, residuals, limit));
}

export function agree(test: PeerTest, residuals: Float64Array, limit: Limit): boolean {
  return !inspect(test, residuals, limit).suspects;
}

/** How many sensors the others can check. If any is past its limit, the suspects are all that are halfway there. */
function inspect(test: PeerTest, residuals: Float64Array, limit: Limit): { checked: number; suspects?: number[] } {
  const { offsets, count } = test.stack;
  test.choose(residuals);
  let suspects: number[] | undefined;
  let present = 0;
  let checked = 0;
  let isAnyPast = false;
  for (let sensor = 0; sensor < count; sensor++) {
    if (!hasAny(residuals, offsets[sensor], offsets[sensor + 1])) continue;
    present++;
    const share = test.distance(sensor) / limit(test.freedom, sensor);
    if (test.freedom === 0) continue;
    checked++;
    if (share <= 0.5) continue;
    suspects = [...(suspects ?? []), sensor];
    isAnyPast ||= !(share <= 1);
  }
  return { checked, suspects: isAnyPast && present > 1 ? suspects : undefined };
}

/** It judges who is worst by `withPrediction`, if that is given, and keeps it swept. A runner-up would have done about as well. */
function removeUntilAgreed(
  test: PeerTest,
  residuals: Float64Array,
  limit: Limit,
  first: number[],
  withPrediction?: Float64Array,
): { removed: number[]; runnersUp: number[]; checked: number } {
  const { offsets, width } = test.stack;
  const [removed, runnersUp]: number[][] = [[], []];
  for (let suspects = first; ; ) {
    // A larger sensor can explain more by chance. For one step's readings, this is Akaike's penalty.
    const scoreOf = (sensor: number) => test.distance(sensor, withPrediction) - (test.freedom * limit(2, sensor)) / 8;
    const [worst, next] = suspects
      .map((sensor) => ({ sensor, score: scoreOf(sensor) }))
      .sort((a, b) => b.score - a.score || 0);
    if (next && worst.score - next.score < limit(2, next.sensor) / 2) runnersUp.push(next.sensor);
    for (let row = offsets[worst.sensor]; row < offsets[worst.sensor + 1]; row++) {
      if (withPrediction && !Number.isNaN(residuals[row])) sweep(withPrediction, width, row);
      residuals[row] = Number.NaN;
    }
    removed.push(worst.sensor);
    const rest = inspect(test, residuals, limit);
    if (!rest.suspects) return { removed, runnersUp, checked: rest.checked };
    suspects = rest.suspects;
  }
}

/** Puts a sensor's residuals back from `all`, if the set can check it and agrees with it. */
function readmit(test: PeerTest, sensor: number, all: Float64Array, residuals: Float64Array, limit: Limit): boolean {
  const [start, end] = [test.stack.offsets[sensor], test.stack.offsets[sensor + 1]];
  residuals.set(all.subarray(start, end), start);
  test.choose(residuals);
  if (test.distance(sensor) <= limit(test.freedom, sensor) && test.freedom > 0) return true;
  residuals.fill(Number.NaN, start, end);
  return false;
}
