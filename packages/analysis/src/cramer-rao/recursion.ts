import {
  byComponent,
  Decorrelated,
  dualCovariance,
  dualDynamics,
  factorCovariance,
  isInRange,
  OverflowError,
  partVariances,
  SquareRootCovariance,
  type System,
  stateSize,
  valueAt,
} from "@dackf/estimation";
import type { Information } from "./information.ts";

/** Tichavský's recursion, J ← (Q + F J⁻¹ Fᵀ)⁻¹ + E[HᵀR⁻¹H]. It holds a square root of J⁻¹, so Q and R may be singular. */
export class BoundRecursion {
  private readonly n: number;
  private readonly root: SquareRootCovariance;
  private readonly measurements: Decorrelated;
  private readonly row: Float64Array;

  constructor(private readonly system: System) {
    this.n = 2 * stateSize(system);
    this.root = new SquareRootCovariance(this.n);
    this.root.set(dualCovariance(system.initial.covariance, system.initial.pseudocovariance));
    this.measurements = new Decorrelated(this.n, 0);
    this.row = new Float64Array(this.n);
  }

  /** All that it carries from step to step. Write an earlier copy into it to go back. */
  get factor(): Float64Array {
    return this.root.factor;
  }

  advance(step: number, information: Information): void {
    const { n, measurements, row } = this;
    const [, exactRank] = [measurements.noisy, measurements.exact].map((rows, half) => {
      const { factor, rank } = factorCovariance(information.subarray(half * n * n), n);
      rows.values.fill(0);
      for (let column = 0; column < rank; column++) {
        for (let i = 0; i < n; i++) row[i] = factor[i * rank + column];
        rows.absorb(row, 0);
      }
      return rank;
    });
    measurements.hasExact = exactRank > 0;
    this.root.predict(dualDynamics(valueAt(this.system.dynamics, step)));
    this.root.update(measurements);
    if (!this.factor.every((entry) => isInRange(entry * entry))) throw new OverflowError(step, "the bound");
  }

  /** The least MSE of each component, and of each real part. */
  errors(): { mse: number[]; byPart: number[] } {
    const byPart = partVariances(this.root.matrix());
    return { mse: byComponent(byPart), byPart };
  }
}
