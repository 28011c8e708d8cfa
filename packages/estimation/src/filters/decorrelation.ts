import { pivotedCholesky } from "../algebra/cholesky.ts";
import type { DualSensor } from "../model/dual-model.ts";
import { hasPattern } from "../model/readings.ts";
import { rotateRuns, VANISHING } from "./rotations.ts";

/** Entries of a noiseless row below this, relative to what was summed to make them, are rounding. */
export const NEGLIGIBLE_ENTRY = 1e-10;

/**
 * Up to n scalar measurements that say all that some readings say about an n-dimensional state.
 * Row i is [h, t]: t · (readings − offset) measures h · x. It is in use if h[i] is not zero, and h is zero before i.
 */
export class MeasurementRows {
  readonly values: Float64Array;
  readonly width: number;
  private readonly turn = new Float64Array(2);

  constructor(
    private readonly stateLength: number,
    readingCount: number,
  ) {
    this.width = stateLength + readingCount;
    this.values = new Float64Array(stateLength * this.width);
  }

  /** Rotates one more row in, using it up. Rotations keep unit noises independent, and zero noises zero. */
  absorb(rows: Float64Array, at: number): void {
    const { values, width, turn } = this;
    for (let i = 0; i < this.stateLength; i++) {
      const incoming = rows[at + i];
      if (Math.abs(incoming) < VANISHING) continue;
      const held = values[i * width + i];
      const length = Math.sqrt(held * held + incoming * incoming);
      turn[0] = held / length;
      turn[1] = incoming / length;
      rotateRuns(values, i * width + i, rows, at + i, width - i, turn);
    }
  }
}

/** What the readings that are present amount to: measurements with independent unit noise, and ones with none. */
export class Decorrelated {
  readonly present: Uint8Array;
  readonly noisy: MeasurementRows;
  readonly exact: MeasurementRows;
  hasExact = false;
  /** If it was asked for: each t before the rotations, the `rank` noisy ones first. Their entries are for the readings in `order`. */
  whitening?: { readonly rows: Float64Array; readonly order: Int32Array; size: number; rank: number };
  /** When it was last used, by its decorrelator's count. */
  usedAt = 0;

  constructor(stateLength: number, readingCount: number) {
    this.present = new Uint8Array(readingCount / 2);
    this.noisy = new MeasurementRows(stateLength, readingCount);
    this.exact = new MeasurementRows(stateLength, readingCount);
  }
}

/** Shared by every filter in the process, since none holds it between calls. It grows to the largest need. */
let work = { noise: new Float64Array(0), rows: new Float64Array(0), order: new Int32Array(0), used: new Int32Array(0) };

const REMEMBERED_PATTERNS = 8;
/** What is remembered may always take this many rows' entries, or else as many as the noise's covariance has. */
const REMEMBERED_ENTRIES = 4096;

/** Decorrelates a stacked sensor's readings. Rank is decided here, on the noise, so a vague prior cannot hide a sensor. */
export class Decorrelator {
  readonly offset: Float64Array;
  readonly stateLength: number;
  readonly count: number;
  readonly observation: Float64Array;
  readonly noise: Float64Array;
  private readonly isIdle?: Uint8Array;
  /** One real factor for each complex reading, which takes its units away. */
  private readonly scales: Float64Array;
  private readonly remembered: Decorrelated[] = [];
  private readonly mostRemembered: number;
  private uses = 0;

  /** It remembers at least `patterns` patterns of missing readings. */
  constructor({ stateLength: n, H, offset, R, isIdle }: DualSensor, patterns = 1) {
    this.stateLength = n;
    this.count = offset.length;
    this.offset = offset;
    this.observation = H;
    this.noise = R;
    this.isIdle = isIdle;
    this.scales = offset.map((_, row) => {
      const first = row & ~1;
      const variance = R[first * (offset.length + 1)] + R[(first + 1) * (offset.length + 1)];
      if (variance > 0) return 1 / Math.sqrt(variance);
      return 1 / (Math.hypot(...H.subarray(first * n, (first + 2) * n)) || 1);
    });
    const { count } = this;
    const affordable = Math.ceil(Math.max(REMEMBERED_ENTRIES, count * count) / (n * (n + count)));
    this.mostRemembered = Math.max(patterns, Math.min(REMEMBERED_PATTERNS, affordable));
    if (work.order.length < count) {
      work = {
        ...work,
        noise: new Float64Array(count * count),
        order: new Int32Array(count),
        used: new Int32Array(count),
      };
    }
    if (work.rows.length < count * (n + count)) work.rows = new Float64Array(count * (n + count));
  }

  /** The result depends only on which readings are missing, so the last few are remembered. */
  decorrelate(readings: Float64Array): Decorrelated {
    const { remembered } = this;
    let result: Decorrelated | undefined;
    for (let i = 0; !result && i < remembered.length; i++)
      if (hasPattern(readings, remembered[i].present)) result = remembered[i];
    if (!result) {
      if (remembered.length < this.mostRemembered) remembered.push(new Decorrelated(this.stateLength, this.count));
      result = remembered.reduce((stalest, each) => (each.usedAt < stalest.usedAt ? each : stalest));
      this.compute(readings, result);
    }
    result.usedAt = ++this.uses;
    return result;
  }

  /** The combinations of the readings that are present which have independent unit noise, or none. */
  whiten(readings: Float64Array): NonNullable<Decorrelated["whitening"]> {
    const result = this.decorrelate(readings);
    if (!result.whitening) {
      result.whitening = {
        rows: new Float64Array(this.count * this.count),
        order: new Int32Array(this.count),
        size: 0,
        rank: 0,
      };
      this.compute(readings, result);
    }
    return result.whitening;
  }

  private compute(readings: Float64Array, result: Decorrelated): void {
    const { count, scales, stateLength } = this;
    const { noise, order, used, rows } = work;
    let size = 0;
    for (let row = 0; row < count; row++) {
      result.present[row >> 1] = Number.isNaN(readings[row & ~1]) ? 0 : 1;
      if (result.present[row >> 1] && !this.isIdle?.[row]) used[size++] = row;
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        const value = this.noise[used[i] * count + used[j]] * scales[used[i]] * scales[used[j]];
        noise[i * size + j] = noise[j * size + i] = value;
      }
    }
    const rank = pivotedCholesky(noise, size, order);
    this.invertFactor(size, rank);
    this.separateExactRows(size, rank);

    result.noisy.values.fill(0);
    result.exact.values.fill(0);
    result.hasExact = rank < size;
    const whitening = result.whitening && Object.assign(result.whitening, { size, rank });
    for (let i = 0; i < size; i++) {
      const at = i * (stateLength + count);
      this.completeRow(at, i >= rank);
      if (whitening) {
        whitening.order[i] = used[order[i]];
        for (let j = 0; j < size; j++) whitening.rows[i * count + j] = rows[at + stateLength + used[order[j]]];
      }
      (i < rank ? result.noisy : result.exact).absorb(rows, at);
    }
  }

  /** Forward substitution. The first `rank` rows t then have unit noise, and the others none. */
  private invertFactor(size: number, rank: number): void {
    const { count, stateLength } = this;
    const { noise, order, used, rows } = work;
    const width = stateLength + count;
    rows.fill(0, 0, size * width);
    for (let i = 0; i < size; i++) {
      const at = i * width + stateLength;
      rows[at + used[order[i]]] = 1;
      for (let j = 0; j < i && j < rank; j++) {
        const factor = noise[i * size + j];
        if (factor === 0) continue;
        for (let k = 0; k < count; k++) rows[at + k] -= factor * rows[j * width + stateLength + k];
      }
      if (i < rank) for (let k = 0; k < count; k++) rows[at + k] /= noise[i * size + i];
    }
  }

  /**
   * Makes the noiseless rows orthonormal, and the others orthogonal to them. Readings that should agree
   * exactly and do not are then averaged, as a pseudo-inverse would.
   */
  private separateExactRows(size: number, rank: number): void {
    const { count, stateLength } = this;
    const { rows } = work;
    const width = stateLength + count;
    for (let i = rank; i < size; i++) {
      const at = i * width + stateLength;
      let squares = 0;
      for (let k = 0; k < count; k++) squares += rows[at + k] * rows[at + k];
      const length = Math.sqrt(squares);
      for (let k = 0; k < count; k++) rows[at + k] /= length;
      for (let j = 0; j < size; j++) {
        if (j >= rank && j <= i) continue;
        const other = j * width + stateLength;
        let overlap = 0;
        for (let k = 0; k < count; k++) overlap += rows[at + k] * rows[other + k];
        if (overlap !== 0) for (let k = 0; k < count; k++) rows[other + k] -= overlap * rows[at + k];
      }
    }
  }

  /** Puts the units back into t, and fills in h = t · observation. */
  private completeRow(at: number, isExact: boolean): void {
    const { count, scales, observation, stateLength: n } = this;
    const { rows } = work;
    for (let k = 0; k < count; k++) rows[at + n + k] *= scales[k];
    for (let col = 0; col < n; col++) {
      let entry = 0;
      let magnitude = 0;
      for (let k = 0; k < count; k++) {
        const weight = rows[at + n + k];
        entry += weight * observation[k * n + col];
        magnitude += Math.abs(weight) * (Math.abs(observation[k * n + col]) + Math.abs(observation[k * n + (col ^ 1)]));
      }
      rows[at + col] = isExact && Math.abs(entry) < NEGLIGIBLE_ENTRY * magnitude ? 0 : entry;
    }
  }
}
