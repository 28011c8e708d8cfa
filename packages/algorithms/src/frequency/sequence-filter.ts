// An extended Kalman filter on one node's Clarke voltage y = p + n, in which p turns forwards at the frequency f, and n backwards.

import { pooled } from "@dackf/estimation";

export interface SequenceOptions {
  /** The variance of a reading's noise, per unit. */
  readonly r: number;
  /** How fast the variances of f, in Hz², and of each part of p and n grow in a second. */
  readonly qf: number;
  readonly qp: number;
}

export interface EventOptions {
  /** An innovation whose square is this many times the usual is an event. */
  readonly gamma: number;
  /** The seconds over which the usual is learnt. */
  readonly tau: number;
}

export const SEQUENCE_OPTIONS: SequenceOptions = { r: 1e-4, qf: 0.02, qp: 1e-4 };
export const EVENT_OPTIONS: EventOptions = { gamma: 15, tau: 0.1 };
export const SEQUENCE_RANGES = {
  r: { least: 1e-10, most: 100 },
  qf: { least: 1e-9, most: 1e4 },
  qp: { least: 0, most: 1e4 },
};
export const EVENT_RANGES = { gamma: { least: 1, most: 1e9 }, tau: { least: 0.005, most: 1e4 } };

/** Without `events` it is strictly linear: it has no n, and looks for no events. */
export interface SequenceSettings extends SequenceOptions {
  readonly events?: EventOptions;
  readonly period: number;
  readonly samplesInCycle: number;
}

/** Of f at the start, in Hz², and of a part of p or n that is unknown. */
const UNKNOWN = { frequency: 1, part: 1 / 4 };

export class SequenceFilter {
  /** f, and then the real and imaginary parts of p and of n. */
  private readonly x: Float64Array;
  private readonly P: Float64Array;
  /** The usual square of an innovation. */
  private usual: number;
  /** Steps since the last event, and since the last reading. */
  sinceEvent = Number.POSITIVE_INFINITY;
  private sinceReading = Number.POSITIVE_INFINITY;

  constructor(
    private readonly settings: SequenceSettings,
    frequency: number,
  ) {
    const n = settings.events ? 5 : 3;
    this.x = pooled(n);
    this.P = pooled(n * n);
    this.x[0] = frequency;
    this.P[0] = UNKNOWN.frequency;
    this.usual = settings.r;
  }

  get frequency(): number {
    return this.x[0];
  }

  set frequency(value: number) {
    this.x[0] = value;
  }

  get variance(): number {
    return this.P[0];
  }

  /** The filter one step on. This one stays as it is. */
  after(reading: Float64Array): SequenceFilter {
    const next = new SequenceFilter(this.settings, 0);
    next.x.set(this.x);
    next.P.set(this.P);
    next.usual = this.usual;
    next.sinceEvent = this.sinceEvent + 1;
    next.sinceReading = this.sinceReading + 1;
    next.predict();
    if (reading.length > 0 && !Number.isNaN(reading[0])) next.take(reading);
    return next;
  }

  /** p ← u p and n ← u* n, with u = exp(j2πfT). */
  private predict(): void {
    const { x, P } = this;
    const { period, qf, qp } = this.settings;
    const n = x.length;
    const rate = 2 * Math.PI * period;
    const cos = Math.cos(rate * x[0]);
    for (let at = 1, sense = 1; at < n; at += 2, sense = -sense) {
      const sin = sense * Math.sin(rate * x[0]);
      turn(x, at, 1, cos, sin, 0, 0, 0);
      // ∂p/∂f = j2πT p, and ∂n/∂f = −j2πT n
      const byRe = -sense * rate * x[at + 1];
      const byIm = sense * rate * x[at];
      for (let col = 0; col < n; col++) turn(P, at * n + col, n, cos, sin, byRe, byIm, P[col]);
      for (let row = 0; row < n; row++) turn(P, row * n + at, 1, cos, sin, byRe, byIm, P[row * n]);
    }
    for (let at = 0; at < n; at++) P[at * (n + 1)] += period * (at === 0 ? qf : qp);
  }

  private take(reading: Float64Array): void {
    const { events, samplesInCycle } = this.settings;
    // After more than a cycle without readings, the phase that it has kept is no longer worth having.
    if (this.sinceReading > samplesInCycle) this.start(reading);
    else {
      if (events) this.watch(reading, events);
      for (const part of [0, 1]) this.update(part, reading[part]);
    }
    this.sinceReading = 0;
  }

  private start(reading: Float64Array): void {
    const { x, P } = this;
    x.fill(0, 1).set(reading, 1);
    P.fill(0, 1);
    for (let at = 1; at < x.length; at++) P[at * (x.length + 1)] = UNKNOWN.part;
  }

  /** At an event, and for a cycle after, p and n are set free. They then take up the change, and f does not. */
  private watch(reading: Float64Array, { gamma, tau }: EventOptions): void {
    const { x, P } = this;
    const { r, period, samplesInCycle } = this.settings;
    const square = (reading[0] - x[1] - x[3]) ** 2 + (reading[1] - x[2] - x[4]) ** 2;
    const expected = P[6] + P[12] + P[18] + P[24] + 2 * (P[8] + P[14]);
    const level = Math.max(this.usual, r);
    if (square > gamma * (level + expected)) this.sinceEvent = 0;
    this.usual += (Math.min(square, gamma * level) - this.usual) * Math.min(1, period / tau);
    if (this.sinceEvent <= samplesInCycle) for (let at = 1; at < 5; at++) P[6 * at] += UNKNOWN.part;
  }

  /** With the reading's real or imaginary part. Their noises are independent, so they can come one after the other. */
  private update(part: number, value: number): void {
    const { x, P } = this;
    const n = x.length;
    const spread = pooled(n);
    let innovation = value;
    let variance = this.settings.r / 2;
    for (let at = 1 + part; at < n; at += 2) {
      innovation -= x[at];
      for (let row = 0; row < n; row++) spread[row] += P[row * n + at];
    }
    for (let at = 1 + part; at < n; at += 2) variance += spread[at];
    for (let row = 0; row < n; row++) {
      x[row] += (spread[row] * innovation) / variance;
      for (let col = 0; col <= row; col++)
        P[col * n + row] = P[row * n + col] -= (spread[row] * spread[col]) / variance;
    }
  }
}

/** Turns the pair at `at` and `at + stride`, and adds (byRe, byIm) times `other`. */
function turn(
  values: Float64Array,
  at: number,
  stride: number,
  cos: number,
  sin: number,
  byRe: number,
  byIm: number,
  other: number,
) {
  const re = values[at];
  const im = values[at + stride];
  values[at] = cos * re - sin * im + byRe * other;
  values[at + stride] = sin * re + cos * im + byIm * other;
}
