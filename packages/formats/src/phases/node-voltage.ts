import type { Complex } from "@dackf/estimation";
import { rounded } from "../text/figures.ts";
import { gapsBetween, median } from "../times/lists.ts";
import type { Trace } from "./source.ts";
import { Waveform } from "./waveform.ts";

/** Gaps that differ by this factor are of two rates, if so many of each come in a row. */
const OTHER_RATE = { factor: 1.2, samples: 16 };
const USUAL_FREQUENCIES = [50, 60];

/** The Clarke voltage ⅔(va + a vb + a² vc), and the zero sequence that it lacks. */
export interface Voltage extends Complex {
  readonly zero: number;
}

export type Span = readonly [from: number, to: number];

function clarke([a, b, c]: readonly number[]): Voltage {
  return { re: (2 * a - b - c) / 3, im: (b - c) / Math.sqrt(3), zero: (a + b + c) / 3 };
}

/** A node's three phases, on its file's clock. */
export class NodeVoltage {
  readonly phases: readonly Waveform[];
  /** When all three have a waveform, in order. */
  readonly spans: readonly Span[];

  /** `cycle` is the grid's nominal period, in seconds. */
  constructor(
    readonly id: string,
    traces: readonly Trace[],
    readonly cycle: number,
  ) {
    this.phases = traces.map((trace) => new Waveform(trace, cycle));
    this.spans = this.phases
      .map(({ runs, trace }) => runs.map(({ first, last }): Span => [trace.times[first], trace.times[last]]))
      .reduce(overlaps);
  }

  at(time: number): Voltage | undefined {
    const voltage = clarke(this.phases.map((phase) => phase.at(time)));
    return Number.isNaN(voltage.zero) ? undefined : voltage;
  }

  /** The lowest rate of its waveform within a span, as the round figure that the recorder aimed at, if there is one. */
  lowestRate([from, to]: Span): number {
    const { runs, trace } = this.phases[0];
    const pieces = runs
      .flatMap(({ first, last }) => atOneRate(trace.times.subarray(first, last + 1)))
      .filter((times) => times[0] <= to && times[times.length - 1] >= from);
    const long = pieces.filter(({ length }) => length >= OTHER_RATE.samples);
    const rate = (long.length > 0 ? long : pieces).reduce(
      (lowest, times) => Math.min(lowest, (times.length - 1) / (times[times.length - 1] - times[0])),
      Number.POSITIVE_INFINITY,
    );
    const isNear = (round: number, share: number) => Math.abs(round / rate - 1) < share;
    const locked = rounded(Math.round(rate * this.cycle) / this.cycle, 12);
    return isNear(rounded(rate, 3), 1e-5) ? rounded(rate, 3) : isNear(locked, 0.01) ? locked : rounded(rate, 6);
  }
}

function overlaps(these: readonly Span[], those: readonly Span[]): Span[] {
  const both: Span[] = [];
  for (let [a, b] = [0, 0]; a < these.length && b < those.length; these[a][1] < those[b][1] ? a++ : b++) {
    const [from, to] = [Math.max(these[a][0], those[b][0]), Math.min(these[a][1], those[b][1])];
    if (from < to) both.push([from, to]);
  }
  return both;
}

function atOneRate(times: Float64Array): Float64Array[] {
  const gaps = gapsBetween(times);
  const pieces: Float64Array[] = [];
  for (let first = 0, at = 1; at <= gaps.length; at++) {
    if (Math.abs(Math.log(gaps[at] / gaps[first])) < Math.log(OTHER_RATE.factor)) continue;
    pieces.push(times.subarray(first, at + 1));
    first = at;
  }
  return pieces;
}

/** For files that declare no line frequency: how fast a phase swings at first, by its crossings of zero. */
export function apparentFrequency({ times, values }: Trace): number | undefined {
  const start = values.subarray(0, 100_000);
  // Noise must not count as crossings, so each must go on to a good part of the usual size.
  const threshold = median(start.map(Math.abs)) / 2;
  const crossings: number[] = [];
  let side = 0;
  for (let at = 0; at < start.length && crossings.length < 20; at++) {
    if (!(Math.abs(start[at]) > threshold) || Math.sign(start[at]) === side) continue;
    if (side !== 0) crossings.push(times[at]);
    side = Math.sign(start[at]);
  }
  if (crossings.length < 3) return undefined;
  const frequency = 1 / median(Float64Array.from(crossings.slice(2), (time, at) => time - crossings[at]));
  return USUAL_FREQUENCIES.find((usual) => Math.abs(frequency / usual - 1) < 0.09) ?? rounded(frequency, 3);
}
