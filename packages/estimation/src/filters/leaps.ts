// A leap is many steps of the dynamics as one. A restarted node crosses from step 0 to the present in a few of them.
import { type DualDynamics, dualDynamics } from "../model/dual-model.ts";
import { type Dynamics, entryIndexAt, type Timeline } from "../model/system.ts";
import { affine } from "../model/world.ts";
import type { Filter } from "./filter.ts";
import { SquareRootCovariance } from "./square-root.ts";

/** Fewer steps than this are as quick to take one by one. */
const SHORTEST_LEAP = 64;
/** An unstable F's powers would overflow even where the state has nothing for them to act on. */
const LARGEST_ENTRY = 1e100;

/** Whether a filter that stands at `known` leaps to `step`. Any gap but the one from the prior is crossed only once. */
function isLeap(known: number, step: number): boolean {
  return known === 0 && step >= SHORTEST_LEAP;
}

/** Predicts from the step that the filter stands at into `step`. */
export function catchUp(filter: Filter, known: number, step: number): void {
  const { dynamics } = filter.model;
  if (dynamics && isLeap(known, step)) for (const leap of leapsTo(dynamics, step)) filter.leap(leap);
  else catchUpStepwise(filter, known, step);
}

/** The same but for rounding, as the nodes of older builds do it. */
export function catchUpStepwise(filter: Filter, known: number, step: number): void {
  for (let next = known + 1; next <= step; next++) filter.predict(next);
}

/** The leaps across a timeline's first entries. It spares work, and a process without it gets the same bits. */
const crossed = new WeakMap<Timeline<Dynamics>, { entries: number; leaps: DualDynamics[] }>();

function leapsTo(timeline: Timeline<Dynamics>, step: number): DualDynamics[] {
  const current = entryIndexAt(timeline, step);
  const across = (entry: number, end: number) =>
    repeated(dualDynamics(timeline[entry].value), end - timeline[entry].from);
  const kept = crossed.get(timeline);
  const past = kept && kept.entries <= current ? kept : { entries: 0, leaps: [] };
  crossed.set(timeline, past);
  for (; past.entries < current; past.entries++) {
    for (const leap of across(past.entries, timeline[past.entries + 1].from)) {
      const last = past.leaps.at(-1);
      const both = last && composed(last, leap);
      if (both) past.leaps[past.leaps.length - 1] = both;
      else past.leaps.push(leap);
    }
  }
  return past.leaps.concat(across(current, step + 1));
}

/** By repeated squaring. */
function repeated(leap: DualDynamics, times: number): DualDynamics[] {
  const twice = times > 1 ? composed(leap, leap) : undefined;
  if (!twice) return new Array<DualDynamics>(times).fill(leap);
  return repeated(twice, Math.floor(times / 2)).concat(times % 2 === 1 ? [leap] : []);
}

/** One and then the other, unless that is too large. The noise stays a factor, so that it keeps all its digits. */
function composed(first: DualDynamics, second: DualDynamics): DualDynamics | undefined {
  const n = first.input.length;
  const transition = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < n; j++) transition[i * n + j] += second.transition[i * n + k] * first.transition[k * n + j];
    }
  }
  const input = affine(second.transition, first.input, second.input);
  const noise = new SquareRootCovariance(n);
  noise.setFactor(first.drive);
  noise.predict(second);
  const { factor } = noise;
  return [transition, input, factor].every((values) => values.every((value) => Math.abs(value) < LARGEST_ENTRY))
    ? { transition, input, drive: { factor, size: n, rank: n, isCovariance: true } }
    : undefined;
}
