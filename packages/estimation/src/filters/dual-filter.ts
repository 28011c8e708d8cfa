import { dualCovariance, dualVector } from "../algebra/dual.ts";
import { copyInto, pooled } from "../algebra/pool.ts";
import { LARGEST_VALUE } from "../errors.ts";
import { type DualDynamics, dualDynamics } from "../model/dual-model.ts";
import type { FilterModel } from "../model/filter-model.ts";
import type { Dynamics } from "../model/system.ts";
import { Decorrelator } from "./decorrelation.ts";
import type { Filter } from "./filter.ts";
import { SquareRootCovariance } from "./square-root.ts";
import { UNIT_READING, WeightedMeasurements } from "./weighted-measurements.ts";

/** The filter in the real dual (the paper's D-RKF), on flat arrays. Between changes of model, a step allocates nothing. */
export class DualFilter implements Filter {
  readonly estimate: Float64Array;
  private readonly root: SquareRootCovariance;
  private readonly previous: Float64Array;
  private centred = new Float64Array(0);
  private dynamics?: { source: Dynamics; dual: DualDynamics };
  private sensor?: { decorrelator: Decorrelator; weighted?: WeightedMeasurements };

  /** `patterns` is how many patterns of missing readings take turns, if it is more than a few. */
  constructor(
    readonly model: FilterModel,
    private readonly patterns?: number,
  ) {
    const { mean, covariance, pseudocovariance } = model.prior;
    this.estimate = dualVector(mean);
    this.previous = new Float64Array(this.estimate.length);
    this.root = new SquareRootCovariance(this.estimate.length);
    this.root.set(dualCovariance(covariance, pseudocovariance));
  }

  predict(step: number): void {
    const source = this.model.dynamicsAt(step, this.estimate);
    if (this.dynamics?.source !== source) this.dynamics = { source, dual: dualDynamics(source) };
    this.leap(this.dynamics.dual);
  }

  leap(dynamics: DualDynamics): void {
    const { estimate, previous } = this;
    const { transition, input } = dynamics;
    const n = estimate.length;
    // x ← F x + input
    for (let i = 0; i < n; i++) previous[i] = estimate[i];
    for (let i = 0; i < n; i++) {
      let entry = input[i];
      for (let j = 0; j < n; j++) entry += transition[i * n + j] * previous[j];
      estimate[i] = entry;
    }
    this.root.predict(dynamics);
  }

  update(step: number, readings: Float64Array, trust?: Float64Array): void {
    const source = this.model.sensorAt(step, this, readings);
    // A new linearisation with the same noise is written over the last, so that noise need not be factored again.
    if (this.sensor?.decorrelator.noise !== source.R) {
      this.sensor = { decorrelator: new Decorrelator(source, this.patterns) };
      this.centred = new Float64Array(readings.length);
    }
    const { decorrelator } = this.sensor;
    const centred = this.centred;
    const { offset } = decorrelator;
    for (let k = 0; k < centred.length; k += 2) {
      const isMissing = Number.isNaN(readings[k]);
      centred[k] = isMissing ? 0 : readings[k] - offset[k];
      centred[k + 1] = isMissing ? 0 : readings[k + 1] - offset[k + 1];
    }
    const isRewritten = trust !== undefined || source.isLinearised;
    if (isRewritten) {
      this.sensor.weighted ??= new WeightedMeasurements(decorrelator);
      this.root.update(this.sensor.weighted.of(readings, centred, trust));
    } else this.root.update(decorrelator.decorrelate(readings));
    this.correct(this.estimate, isRewritten ? UNIT_READING : centred);
  }

  /** The last update as scalar measurements and their gains. They do not depend on the readings' values. */
  get lastUpdate(): Pick<SquareRootCovariance, "measurements" | "measurementCount" | "gains"> {
    return this.root;
  }

  /** x ← x + G (y − H x), one scalar measurement at a time, where y is the readings less their offsets. */
  private correct(state: Float64Array, centred: Float64Array): void {
    const { measurements, measurementCount, gains } = this.root;
    const n = state.length;
    const width = n + centred.length;
    for (let row = 0; row < measurementCount; row++) {
      const at = row * width;
      let innovation = 0;
      for (let k = 0; k < centred.length; k++) innovation += measurements[at + n + k] * centred[k];
      for (let i = 0; i < n; i++) innovation -= measurements[at + i] * state[i];
      for (let i = 0; i < n; i++) state[i] += gains[row * n + i] * innovation;
    }
  }

  /** The square S with M = S Sᵀ. With the estimate, it is all that the filter carries from step to step. */
  get factor(): Float64Array {
    return this.root.factor;
  }

  covariance(allocate = pooled): Float64Array {
    return this.root.matrix(allocate(this.root.factor.length));
  }

  isFinite(): boolean {
    const { estimate } = this;
    const { factor } = this.root;
    let squares = 0;
    for (let i = 0; i < estimate.length; i++) squares += estimate[i] * estimate[i];
    for (let i = 0; i < factor.length; i++) squares += factor[i] * factor[i];
    return squares < LARGEST_VALUE * LARGEST_VALUE;
  }

  adopt(estimate: ArrayLike<number>, covariance: ArrayLike<number>): void {
    copyInto(this.estimate, estimate);
    this.root.set(covariance);
  }

  uncertainty(allocate = pooled): Float64Array {
    return copyInto(allocate(this.root.factor.length), this.root.factor);
  }

  resume(estimate: ArrayLike<number>, uncertainty: Float64Array): void {
    copyInto(this.estimate, estimate);
    copyInto(this.root.factor, uncertainty);
  }
}
