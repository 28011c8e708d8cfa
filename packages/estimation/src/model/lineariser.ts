import { dot } from "../algebra/dot.ts";
import { CubaturePoints } from "./cubature.ts";
import type { DualSensor } from "./dual-model.ts";
import type { NonlinearRow } from "./nonlinear-rows.ts";

/** By the tangent at the prediction, or by a fit over its spread. */
export const LINEARISATIONS = ["extended", "cubature"] as const;
export type Linearisation = (typeof LINEARISATIONS)[number];

/** What a sensor is linearised around. Only cubature asks for the covariance. */
export interface Around {
  readonly estimate: Float64Array;
  covariance(): Float64Array;
}

/** Fills in the nonlinear rows of a stack of sensors, anew for each belief. */
export class Lineariser {
  private readonly isIdle?: Uint8Array;
  private readonly cubature?: { readonly points: CubaturePoints; readonly misfits: Float64Array[] };

  /** It writes into the H and the offset of `stack`. */
  constructor(
    private readonly stack: DualSensor,
    private readonly rows: readonly NonlinearRow[],
    private readonly isWidelyLinear: boolean,
    linearise?: Linearisation,
  ) {
    const n = stack.stateLength;
    if (linearise === "cubature")
      this.cubature = { points: new CubaturePoints(n), misfits: rows.map(() => new Float64Array(n)) };
    if (!isWidelyLinear) return;
    this.isIdle = new Uint8Array(stack.offset.length);
    for (const { row } of rows) this.isIdle[row + 1] = 1;
  }

  /** It lasts until the next call. Each offset makes y − H x − offset the sensor's own residual, so angles wrap. */
  at(around: Around, readings?: Float64Array): DualSensor {
    const { rows, cubature, isIdle } = this;
    const { stateLength: n, H, offset, R } = this.stack;
    const { estimate } = around;
    cubature?.points.spread(around.covariance());
    for (let k = 0; k < rows.length; k++) {
      const { row, response } = rows[k];
      let predicted: number;
      if (cubature) predicted = cubature.points.fit(response, estimate, H, row * n, cubature.misfits[k]);
      else {
        predicted = response.readingOf(estimate);
        response.writeGradient(estimate, H, row * n);
      }
      if (readings && !Number.isNaN(readings[row]))
        predicted = readings[row] - response.residual(readings[row], predicted);
      if (!this.isWidelyLinear) this.dropConjugate(row, estimate);
      offset[row] = predicted - dot(estimate, H, row * n);
    }
    return {
      stateLength: n,
      H,
      offset,
      R: cubature ? this.withMisfit(cubature.misfits) : R,
      isLinearised: true,
      isIdle,
    };
  }

  /** A real reading's slope is (g* x + g x*) / 2, and a strictly linear filter keeps only the first half. */
  private dropConjugate(row: number, estimate: Float64Array): void {
    const { stateLength: n, H, offset } = this.stack;
    for (let at = row * n; at < (row + 1) * n; at += 2) {
      H[at] = H[at + n + 1] = H[at] / 2;
      H[at + 1] /= 2;
      H[at + n] = -H[at + 1];
    }
    offset[row + 1] = -dot(estimate, H, (row + 1) * n);
  }

  /** What the fit leaves over counts as noise. */
  private withMisfit(misfits: readonly Float64Array[]): Float64Array {
    const { rows } = this;
    const width = this.stack.offset.length;
    const R = this.stack.R.slice();
    for (let a = 0; a < rows.length; a++) {
      for (let b = 0; b < rows.length; b++) {
        const at = rows[a].row * width + rows[b].row;
        const shared = dot(misfits[a], misfits[b]) / (this.isWidelyLinear ? 1 : 2);
        R[at] += shared;
        if (!this.isWidelyLinear) R[at + width + 1] += shared;
      }
    }
    return R;
  }
}
