import { hasAny } from "../model/readings.ts";
import { equallyRare } from "./chi-square.ts";
import type { PeerTest } from "./peer-test.ts";
import { agree, type Limit, sift } from "./sift.ts";

/** A running mean moves by this share of the way to each new residual, and so has this share of one's variance. */
const RATE = 0.05;
const MEAN_VARIANCE = RATE / (2 - RATE);
/** In squared deviations. The gap between the last two keeps a sensor from going in and out by turns. */
export const readingLimit = equallyRare(16);
const limitToEnter = equallyRare(20);
const limitToStay = equallyRare(6);
/** The mean of a sensor that has not been heard for longer is no evidence. */
const FRESH_STEPS = 10;
const MOST_PASSES = 20;

/** What one node knows of the sensors that it hears: a running mean of each one's residuals, and whom those have put out. */
export class Quarantine {
  readonly isOut: Uint8Array;
  /** The last step that the means have taken in. */
  private step = 0;
  /** That under which they did. */
  private model?: { readonly test: PeerTest; readonly since: number };
  private readonly means: Float64Array;
  private readonly heardAt: Float64Array;
  private readonly work: Float64Array;
  private readonly moves: Float64Array;
  private readonly limit: Limit = (freedom, sensor) =>
    MEAN_VARIANCE * (this.isOut[sensor] ? limitToStay : limitToEnter)(freedom);

  constructor(private readonly offsets: readonly number[]) {
    const count = offsets.length - 1;
    this.isOut = new Uint8Array(count);
    this.heardAt = new Float64Array(count).fill(Number.NEGATIVE_INFINITY);
    this.means = new Float64Array(offsets[count]);
    this.work = this.means.slice();
    this.moves = this.means.slice();
  }

  copy({ step, model, means, heardAt, isOut }: Quarantine): void {
    this.step = step;
    this.model = model;
    for (let row = 0; row < means.length; row++) this.means[row] = means[row];
    for (let sensor = 0; sensor < isOut.length; sensor++) {
      this.heardAt[sensor] = heardAt[sensor];
      this.isOut[sensor] = isOut[sensor];
    }
  }

  /** Decides from the means who is out. One that has fallen silent stays as it was. `test` holds since the step `since`. */
  review(test: PeerTest, since: number, P: () => Float64Array): void {
    const { offsets, means, isOut, model = { test, since } } = this;
    const removed = sift(model.since === since ? test : model.test, this.freshMeans(), this.limit, P);
    for (let sensor = 0; sensor < isOut.length; sensor++) if (this.isFresh(sensor)) isOut[sensor] = 0;
    for (const sensor of removed) isOut[sensor] = 1;
    this.model = { test, since };
    // The sensors' model has changed. Means that only the new one objects to say nothing against them.
    if (model.since === since || agree(test, this.withoutThoseOut(this.freshMeans()), this.limit)) return;
    for (let sensor = 0; sensor < isOut.length; sensor++)
      if (!isOut[sensor]) means.fill(0, offsets[sensor], offsets[sensor + 1]);
  }

  /** Takes out of one step's residuals the sensors in quarantine, and then those at odds with the rest. It lists the latter. */
  screen(test: PeerTest, residuals: Float64Array, P: () => Float64Array): number[] {
    return sift(test, this.withoutThoseOut(residuals), readingLimit, P);
  }

  /** Blanks their readings or residuals, in place. */
  withoutThoseOut(residuals: Float64Array): Float64Array {
    const { offsets, isOut } = this;
    for (let sensor = 0; sensor < isOut.length; sensor++)
      if (isOut[sensor]) residuals.fill(Number.NaN, offsets[sensor], offsets[sensor + 1]);
    return residuals;
  }

  /** Moves the means towards a step's residuals, unless they have had that step. `used` is NaN where the update had no reading. */
  learn(test: PeerTest, step: number, residuals: Float64Array, used: Float64Array): void {
    if (step <= this.step) return;
    this.step = step;
    const { offsets, means, moves } = this;
    let isComplete = true;
    for (let sensor = 0; sensor < this.isOut.length; sensor++) {
      if (!hasAny(residuals, offsets[sensor], offsets[sensor + 1])) continue;
      this.heardAt[sensor] = step;
      if (!hasAny(used, offsets[sensor], offsets[sensor + 1])) this.temper(test, sensor, residuals, used);
    }
    for (let row = 0; row < means.length; row++) {
      moves[row] = Number.isNaN(used[row]) ? Number.NaN : residuals[row] - means[row];
      if (Number.isNaN(residuals[row])) isComplete = false;
    }
    // A gap moves as the readings that were used predict, so that the estimate's own error stays common to all the means.
    // Those of linearised sensors have none of that error in them, and so just fade.
    if (test.stack.source.isLinearised) for (let row = 0; row < means.length; row++) moves[row] = -means[row];
    else if (!isComplete) {
      test.choose(moves);
      test.predictTheRest();
    }
    for (let row = 0; row < means.length; row++)
      means[row] += RATE * (Number.isNaN(residuals[row]) ? moves[row] : residuals[row] - means[row]);
  }

  private isFresh(sensor: number): boolean {
    return this.heardAt[sensor] > this.step - FRESH_STEPS;
  }

  private freshMeans(): Float64Array {
    const { offsets, work, means } = this;
    for (let sensor = 0; sensor < this.isOut.length; sensor++)
      for (let row = offsets[sensor]; row < offsets[sensor + 1]; row++)
        work[row] = this.isFresh(sensor) ? means[row] : Number.NaN;
    return work;
  }

  /**
   * Bounds what a sensor that was left out does to its mean. One wild reading then cannot put it in quarantine,
   * and once it agrees with the others again, it is let back within some 50 steps, however far off it was.
   */
  private temper(test: PeerTest, sensor: number, residuals: Float64Array, used: Float64Array): void {
    const choose = (values: Float64Array) => {
      const { work, offsets } = this;
      for (let row = 0; row < work.length; row++) {
        const isOwn = row >= offsets[sensor] && row < offsets[sensor + 1];
        work[row] = Number.isNaN((isOwn ? residuals : used)[row]) ? Number.NaN : values[row];
      }
      test.choose(work);
      return test.distance(sensor);
    };
    const distance = choose(residuals);
    const limit = readingLimit(test.freedom);
    if (this.isOut[sensor] && distance > limit) return;
    const values = this.isOut[sensor] ? this.means : residuals;
    // Each pass leaves the rounding of what it took off, which is still large if the value was vast.
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const excess = Math.min(choose(values), Number.MAX_VALUE);
      if (!(excess > 1.01 * limit)) return;
      test.addDeviation(sensor, Math.sqrt(limit / excess) - 1, values);
    }
  }
}
