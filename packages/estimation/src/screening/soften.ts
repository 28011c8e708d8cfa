import { hasAny } from "../model/readings.ts";
import type { SensorStack } from "./sensor-stack.ts";
import { Streak } from "./streak.ts";

/** Of the Student's t that stands in for Gaussian noise. */
const DEGREES_OF_FREEDOM = 4;
/** A residual's square may overflow, and a reading with no weight at all would pass for one that reads zero. */
const LEAST_WEIGHT = 1e-280;
/** In squared deviations, for each real number. */
const SURPRISING = 16;
/** Once every reading has been surprising for so many steps, it is the prediction that is wrong. */
const PATIENCE = { withOneSensor: 15, withSeveral: 3 };

/** Weighs each sensor's reading by how little it surprises the filter. Its noise covariance is divided by that weight. */
export class Softener {
  /** The steps that had only surprising readings. */
  readonly surprises = new Streak();
  private readonly distances: Float64Array;
  private readonly ranks: Int32Array;

  constructor(sensors: number) {
    this.distances = new Float64Array(sensors);
    this.ranks = new Int32Array(sensors);
  }

  /** From the residuals at the prediction, it writes the root of its sensor's weight for each complex reading that is present. */
  weigh(stack: SensorStack, residuals: Float64Array, P: Float64Array, trust: Float64Array): void {
    const { distances, ranks } = this;
    const { offsets, count } = stack;
    let least = Number.POSITIVE_INFINITY;
    let present = 0;
    for (let sensor = 0; sensor < count; sensor++) {
      if (!hasAny(residuals, offsets[sensor], offsets[sensor + 1])) continue;
      distances[sensor] = stack.innovationDistance(sensor, residuals, P);
      ranks[sensor] = stack.form.rank;
      if (ranks[sensor] === 0) continue;
      least = Math.min(least, distances[sensor] / ranks[sensor]);
      present++;
    }
    const isSurprised = present > 0 && least > SURPRISING;
    if (present > 0) this.surprises.note(isSurprised);
    // A filter that is lost would otherwise shut out all that could bring it back. It goes by the least surprising reading.
    const isLost =
      isSurprised && this.surprises.length >= (present > 1 ? PATIENCE.withSeveral : PATIENCE.withOneSensor);
    const unit = isLost ? least : 1;
    for (let sensor = 0; sensor < count; sensor++) {
      // w = (4 + m) / (4 + u²), for an innovation of m real numbers that is u deviations long
      const weight = (DEGREES_OF_FREEDOM + ranks[sensor]) / (DEGREES_OF_FREEDOM + distances[sensor] / unit);
      const root = Math.sqrt(Math.max(LEAST_WEIGHT, weight || 0));
      for (let row = offsets[sensor]; row < offsets[sensor + 1]; row += 2) trust[row >> 1] = root;
    }
  }
}
