// The last nominal cycle of some numbers. It need not be a whole number of samples.

import { pooled } from "@dackf/estimation";
import type { AlgorithmNode } from "../interface.ts";

/** The newest first. It is shorter than a cycle until it has filled. */
export type Window = Float64Array;

export const EMPTY: Window = new Float64Array(0);

export function samplesInCycle({ constants }: Pick<AlgorithmNode, "constants">): number {
  return constants.sampleRate / constants.frequency;
}

/** A new window, since a step may not change what the last one kept. */
export function pushed(window: Window, value: number, samples: number): Window {
  const next = pooled(Math.min(window.length + 1, Math.ceil(samples)));
  next[0] = value;
  for (let at = 1; at < next.length; at++) next[at] = window[at - 1];
  return next;
}

/** The oldest sample counts only for as much of it as lies in the cycle. */
export function meanOf(window: Window, samples: number): number {
  const length = Math.min(window.length, samples);
  let total = 0;
  for (let at = 0; at < window.length; at++) total += window[at] * Math.min(1, length - at);
  return total / length;
}
