import { dotOfRuns } from "../algebra/dot.ts";
import { Decorrelated, type Decorrelator, NEGLIGIBLE_ENTRY } from "./decorrelation.ts";
import { CANCELLED } from "./rotations.ts";

/** These measurements hold their own values, and so are applied to this in place of the readings. */
export const UNIT_READING = Float64Array.of(1, 0);

/**
 * The measurements of readings whose H changes, or whose noise is rescaled, at every step. To divide a reading's noise by a factor is to
 * multiply the reading and its row of H by it, so the noise need not be factored again.
 */
export class WeightedMeasurements {
  private readonly result: Decorrelated;
  private readonly row: Float64Array;
  /** The state's parts that any sensor sees. */
  private readonly seen: number[] = [];
  /** Their columns of H, and then the readings, all weighted. */
  private readonly columns: Float64Array;
  /** The same, of the measurements. */
  private readonly whitened: Float64Array;
  private readonly squares: Float64Array;

  constructor(private readonly decorrelator: Decorrelator) {
    const { stateLength: n, count } = decorrelator;
    this.result = new Decorrelated(n, UNIT_READING.length);
    this.row = new Float64Array(n + UNIT_READING.length);
    this.columns = new Float64Array((n + 1) * count);
    this.whitened = this.columns.slice();
    this.squares = new Float64Array(n);
  }

  /** The decorrelator's H may have been written over. `centred` is the readings less their offsets, with zeros for those that are missing. */
  of(readings: Float64Array, centred: Float64Array, trust?: Float64Array): Decorrelated {
    const { result, row, seen, columns, whitened } = this;
    const { stateLength: n, count, observation } = this.decorrelator;
    const { rows, order, size, rank } = this.decorrelator.whiten(readings);
    this.findSeen();
    result.noisy.values.fill(0);
    if (result.hasExact) result.exact.values.fill(0);
    result.hasExact = rank < size;
    for (let j = 0; j < size; j++) {
      const k = order[j];
      const weight = trust ? trust[k >> 1] : 1;
      for (let at = 0; at < seen.length; at++) columns[at * count + j] = weight * observation[k * n + seen[at]];
      columns[seen.length * count + j] = weight * centred[k];
    }
    for (let at = 0; at <= seen.length; at++) {
      for (let i = 0; i < size; i++) {
        // In that order, the rows of noise that is not singular make a triangle.
        whitened[at * count + i] = dotOfRuns(rows, i * count, columns, at * count, result.hasExact ? size : i + 1);
      }
    }
    for (let i = rank; i < size; i++) {
      row.fill(0);
      for (let at = 0; at <= seen.length; at++) row[seen[at] ?? n] = whitened[at * count + i];
      this.flushRounding(rows.subarray(i * count, i * count + size), order, trust);
      result.exact.absorb(row, 0);
    }
    this.compress(rank);
    return result;
  }

  private findSeen(): void {
    const { stateLength: n, observation } = this.decorrelator;
    let count = 0;
    for (let col = 0; col < n; col++) {
      let at = col;
      while (at < observation.length && observation[at] === 0) at += n;
      if (at < observation.length) this.seen[count++] = col;
    }
    if (count < this.seen.length) this.seen.length = count;
  }

  /** Gram–Schmidt turns the noisy rows into one for each part that is seen, far quicker than a rotation for each row. */
  private compress(length: number): void {
    const { row, seen, whitened, squares } = this;
    const { stateLength: n, count } = this.decorrelator;
    for (let at = 0; at < seen.length; at++)
      squares[at] = dotOfRuns(whitened, at * count, whitened, at * count, length);
    for (let at = 0; at < seen.length; at++) {
      const rest = dotOfRuns(whitened, at * count, whitened, at * count, length);
      if (!(rest > CANCELLED * CANCELLED * squares[at])) continue;
      for (let col = 0; col < row.length; col++) row[col] = 0;
      row[seen[at]] = Math.sqrt(rest);
      for (let later = at + 1; later <= seen.length; later++) {
        const factor = dotOfRuns(whitened, at * count, whitened, later * count, length) / rest;
        for (let i = 0; i < length; i++) whitened[later * count + i] -= factor * whitened[at * count + i];
        row[later < seen.length ? seen[later] : n] = factor * Math.sqrt(rest);
      }
      this.result.noisy.absorb(row, 0);
    }
  }

  /** In a noiseless row, rounding would pass for a perfect measurement. */
  private flushRounding(t: Float64Array, order: Int32Array, trust?: Float64Array): void {
    const { stateLength: n, observation } = this.decorrelator;
    for (const col of this.seen) {
      const sizeOf = (k: number) =>
        (trust?.[k >> 1] ?? 1) * (Math.abs(observation[k * n + col]) + Math.abs(observation[k * n + (col ^ 1)]));
      const magnitude = t.reduce((total, entry, j) => total + Math.abs(entry) * sizeOf(order[j]), 0);
      if (Math.abs(this.row[col]) < NEGLIGIBLE_ENTRY * magnitude) this.row[col] = 0;
    }
  }
}
