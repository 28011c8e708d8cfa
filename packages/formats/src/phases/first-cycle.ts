// A node's first whole cycle gives its per-unit base, and shows whether the right channels were named.
import { range } from "@dackf/estimation";
import { rounded } from "../text/figures.ts";
import type { NodeVoltage, Voltage } from "./node-voltage.ts";
import { LEAST_SAMPLES_IN_A_CYCLE, SAME_TIME } from "./waveform.ts";

/** For steps that are too long to follow a cycle. */
const POINTS_IN_A_CYCLE = 32;
const MOST_POINTS = 4096;
/** The share of a cycle's power that must be at the line frequency. */
const LEAST_FUNDAMENTAL = 0.6;
/** A healthy grid's weaker sequence is a few hundredths of its stronger. */
const MOST_UNBALANCE = 0.25;
/** Less than lies between 50 and 60 Hz, and more than any grid strays. */
const OTHER_FREQUENCY = 0.1;

/** The voltage at even points of the first whole cycle between two times. `from` is a step's, and `period` the steps'. */
export function firstCycle(node: NodeVoltage, from: number, to: number, period: number): Voltage[] | undefined {
  const steps = Math.round(node.cycle / period);
  const points = steps >= LEAST_SAMPLES_IN_A_CYCLE && steps <= MOST_POINTS ? steps : POINTS_IN_A_CYCLE;
  const gap = points === steps ? period : node.cycle / points;
  for (const [start, end] of node.spans) {
    const first = from + gap * Math.max(0, Math.ceil((start - SAME_TIME - from) / gap));
    if (first + (points - 1) * gap > Math.min(end, to) + SAME_TIME) continue;
    const cycle = range(points).flatMap((at) => node.at(first + at * gap) ?? []);
    if (cycle.length === points) return cycle;
  }
  return undefined;
}

export function meanSize(cycle: readonly Voltage[]): number {
  return cycle.reduce((total, { re, im }) => total + Math.hypot(re, im), 0) / cycle.length;
}

/** Why a cycle is not that of a healthy three-phase voltage at this frequency, if it is not. */
export function doubtAbout(cycle: readonly Voltage[], frequency: number): string | undefined {
  const [positive, negative] = [1, -1].map((way) => sequence(cycle, way));
  const power = cycle.reduce((total, { re, im }) => total + re * re + im * im, 0) / cycle.length;
  const cure = "so it may be a poor base for the per-unit voltage. Check its phases, or choose another start with from";
  if (positive ** 2 + negative ** 2 < LEAST_FUNDAMENTAL * power)
    return `its first cycle is not a waveform of ${frequency} Hz, ${cure}`;
  if (positive < MOST_UNBALANCE * negative)
    return "its phases turn backwards, as if b and c were swapped. Give them in the other order";
  if (negative > MOST_UNBALANCE * positive)
    return `its first cycle is far from balanced, with a negative sequence of ${rounded(negative / positive, 2)} times the positive, ${cure}`;
  const turns = turnsIn(cycle);
  if (Math.abs(turns - 1) < OTHER_FREQUENCY) return undefined;
  return `its first cycle turns at about ${rounded(turns * frequency, 2)} Hz, and not ${frequency}. Check the frequency, and the file's times`;
}

/** The size of what turns once in the cycle, forwards or backwards. */
function sequence(cycle: readonly Voltage[], way: number): number {
  let [sumRe, sumIm] = [0, 0];
  cycle.forEach(({ re, im }, at) => {
    const angle = (2 * Math.PI * way * at) / cycle.length;
    sumRe += re * Math.cos(angle) + im * Math.sin(angle);
    sumIm += im * Math.cos(angle) - re * Math.sin(angle);
  });
  return Math.hypot(sumRe, sumIm) / cycle.length;
}

function turnsIn(cycle: readonly Voltage[]): number {
  const turned = cycle.slice(1).reduce((total, { re, im }, at) => {
    const before = cycle[at];
    return total + Math.atan2(im * before.re - re * before.im, re * before.re + im * before.im);
  }, 0);
  return ((turned / (2 * Math.PI)) * cycle.length) / (cycle.length - 1);
}
