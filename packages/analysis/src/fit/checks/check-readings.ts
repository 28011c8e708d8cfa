import { type Recording, range } from "@dackf/estimation";
import { findFreezes, isHeld, runsOf, SHORTEST_FREEZE, withoutRuns } from "./freezes.ts";
import { isReal, type Overlap, overlaps, type Series, seriesOf, tamed } from "./series.ts";
import { Agreement, isCounter } from "./strays.ts";
import { findRescalings, type Rescaling } from "./units.ts";

/** One component of one node, both counted from 0. */
export interface Channel {
  readonly node: number;
  readonly component: number;
}

export interface Freeze extends Channel {
  /** Steps, inclusive. */
  readonly from: number;
  readonly to: number;
  readonly readings: number;
  readonly value: { readonly re: number; readonly im: number };
}

/** A reason to doubt that the readings are sound sensors' of one signal. */
export type Doubt =
  | {
      readonly kind: "frozen";
      readonly freezes: readonly Freeze[];
      /** Runs of this many readings take in every freeze. */
      readonly runLength: number;
      /** So many other runs, such as calms, are as long. */
      readonly soundRuns: number;
    }
  /** They do not follow the signal that the others do, or go down when it goes up. */
  | { readonly kind: "stray" | "opposed"; readonly channels: readonly Channel[] }
  /** No signal has more followers than every other. */
  | { readonly kind: "split"; readonly groups: readonly (readonly Channel[])[] }
  | ({ readonly kind: "rescaled"; readonly channel: Channel } & Omit<Rescaling, "place">);

/** Looks for bad input in a recording whose nodes each have `size` components. It needs no fitted model. */
export function checkReadings(recording: Recording, nodeCount: number, size: number): Doubt[] {
  const read = seriesOf(
    recording,
    range(nodeCount).map(() => size),
  );
  const { thawed, doubts } = checkForFreezes(read);
  const all = thawed.map(tamed);
  const levels = overlaps(all);
  const agreement = new Agreement(all, levels);
  const channelOf = (place: number): Channel => ({ node: all[place].node, component: all[place].component });
  for (const component of range(size)) {
    const places = range(nodeCount).map((node) => node * size + component);
    const counters = places.filter((place) => isCounter(all[place]));
    if (counters.length === nodeCount) continue;
    const groups = agreement.groups(places.filter((place) => !counters.includes(place)));
    const [followers, ...others] = groups.sort((a, b) => b.length - a.length);
    const isSplit = others[0]?.length === followers.length;
    const strays = [...counters, ...(isSplit ? [] : others.flat())].sort((a, b) => a - b);
    if (strays.length > 0) doubts.push({ kind: "stray", channels: strays.map(channelOf) });
    if (isSplit) {
      doubts.push({ kind: "split", groups: groups.map((group) => group.map(channelOf)) });
      continue;
    }
    // A complex sensor may be turned any way, and so may one with several components.
    const opposed = size === 1 && all.every(isReal) ? findOpposed(levels, followers) : [];
    if (opposed.length > 0) doubts.push({ kind: "opposed", channels: opposed.map(channelOf) });
    const rest = followers.filter((place) => !opposed.includes(place));
    for (const { place, ...rescaling } of findRescalings(all, levels, rest))
      doubts.push({ kind: "rescaled", channel: channelOf(place), ...rescaling });
  }
  return doubts;
}

/** The other checks get the series without their freezes, so that one fault is not told as two. */
function checkForFreezes(all: readonly Series[]): { thawed: Series[]; doubts: Doubt[] } {
  const found = all.map((series) => {
    const runs = runsOf(series);
    const peers = all.filter((other) => other !== series && other.component === series.component);
    const frozen = findFreezes(series, runs, peers);
    const fresh = withoutRuns(series, isHeld(runs) ? runs : frozen);
    return {
      series,
      fresh,
      frozen,
      sound: runs.filter((run) => run.length >= SHORTEST_FREEZE && !frozen.includes(run)),
    };
  });
  const thawed = found.map(({ fresh }) => fresh);
  const freezes = found.flatMap(({ series: { node, component, re, im }, frozen }) =>
    frozen.map(({ first, last, length }) => ({
      node,
      component,
      from: first + 1,
      to: last + 1,
      readings: length,
      value: { re: re[first], im: im[first] },
    })),
  );
  if (freezes.length === 0) return { thawed, doubts: [] };
  const sound = found.flatMap((each) => each.sound.map(({ length }) => length));
  const runLength = Math.min(
    freezes.reduce((least, { readings }) => Math.min(least, readings), Number.POSITIVE_INFINITY),
    sound.reduce((most, length) => Math.max(most, length + 1), SHORTEST_FREEZE),
  );
  const soundRuns = sound.filter((length) => length >= runLength).length;
  return { thawed, doubts: [{ kind: "frozen", freezes, runLength, soundRuns }] };
}

/** Those that go against most others. Of two equal camps, that is the one without the first series. */
function findOpposed(levels: readonly (readonly Overlap[])[], places: readonly number[]): number[] {
  const vote = (a: number, b: number) => {
    const { count, correlation, covariance } = levels[a][b];
    return a === b || correlation > Math.max(0.4, 5 / Math.sqrt(count)) ? Math.sign(covariance.re) : 0;
  };
  return places.filter((a) => places.reduce((total, b) => total + vote(a, b), vote(a, places[0]) / 2) < 0);
}
