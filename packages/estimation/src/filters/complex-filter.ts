import {
  adjoint,
  augmented,
  type ComplexMatrix,
  complexMatrix,
  conjugated,
  fromBlocks,
  identity,
  range,
  scaled,
  submatrix,
  sum,
  zeros,
} from "../algebra/complex-matrix.ts";
import { covariancePseudoInverse, difference, product, solved } from "../algebra/complex-products.ts";
import { covarianceFromDual, dualCovariance, dualVector, vectorFromDual } from "../algebra/dual.ts";
import { isInRange } from "../errors.ts";
import { type DualDynamics, dynamicsFromDual, sensorFromDual } from "../model/dual-model.ts";
import type { FilterModel } from "../model/filter-model.ts";
import type { Dynamics } from "../model/system.ts";
import type { Filter, UpdateForm } from "./filter.ts";

/** Past this ratio, fewer than about seven digits of a result are right. */
const PRECISION_LIMIT = 1e9;

/**
 * The paper's complex equations, kept for reading and checking: Algorithm 2 or 3 on augmented vectors
 * [z; z*], or Algorithm 1 on plain ones.
 */
export class ComplexFilter implements Filter {
  readonly estimate: Float64Array;
  warning?: string;
  private M: ComplexMatrix;

  constructor(
    readonly model: FilterModel,
    private readonly traits: { readonly widelyLinear: boolean; readonly form: UpdateForm },
  ) {
    const { mean, covariance, pseudocovariance } = model.prior;
    this.estimate = dualVector(mean);
    this.M = this.matrix(covariance, pseudocovariance);
  }

  predict(step: number): void {
    this.move(this.model.dynamicsAt(step, this.estimate));
  }

  leap(dynamics: DualDynamics): void {
    this.move(dynamicsFromDual(dynamics));
  }

  private move(dynamics: Dynamics): void {
    const F = this.matrix(dynamics.F, dynamics.A);
    // x = F x + input
    this.x = sum(product(F, this.x), this.vector(dynamics.input));
    // M = F M Fᴴ + Q
    this.M = sum(product(F, this.M, adjoint(F)), this.matrix(dynamics.Q, dynamics.P));
  }

  update(step: number, readings: Float64Array, trust?: Float64Array): void {
    const sensor = sensorFromDual(this.model.sensorAt(step, this, readings));
    const present = range(sensor.H.rows).filter((row) => !Number.isNaN(readings[2 * row]));
    if (present.length === 0 || !this.isFinite()) return;
    // To multiply a reading and its row of H is to divide its noise.
    const rows = (matrix: ComplexMatrix) =>
      complexMatrix(present.length, matrix.cols, (row, col) => {
        const [at, factor] = [present[row] * matrix.cols + col, trust?.[present[row]] ?? 1];
        return { re: factor * matrix.re[at], im: factor * matrix.im[at] };
      });
    const y = this.vector(rows(difference(vectorFromDual(readings), sensor.offset)));
    const H = this.matrix(rows(sensor.H), rows(sensor.B));
    const R = this.matrix(submatrix(sensor.R, present, present), submatrix(sensor.U, present, present));

    this.checkPrecision(step, product(H, this.M, adjoint(H)), R);
    if (this.traits.form === "information") this.updateByInformation(y, H, R);
    else this.updateByGain(step, y, H, R);
    // Rounding would otherwise make M drift away from being Hermitian.
    this.M = scaled(sum(this.M, adjoint(this.M)), { re: 0.5, im: 0 });
  }

  private updateByGain(step: number, y: ComplexMatrix, H: ComplexMatrix, R: ComplexMatrix): void {
    const { M, x } = this;
    // G = M Hᴴ (H M Hᴴ + R)⁺
    const innovation = covariancePseudoInverse(sum(product(H, M, adjoint(H)), R));
    if (innovation.condition > PRECISION_LIMIT) this.warn(step);
    const G = product(M, adjoint(H), innovation.inverse);
    // x = x + G (y − H x)
    this.x = sum(x, product(G, difference(y, product(H, x))));
    // M = (I − G H) M
    this.M = product(difference(identity(M.rows), product(G, H)), M);
  }

  /** R is block diagonal here, so these products are the paper's sums over the neighbourhood. */
  private updateByInformation(y: ComplexMatrix, H: ComplexMatrix, R: ComplexMatrix): void {
    const { M, x } = this;
    // S = Σ Hᴴ R⁻¹ H and r = Σ Hᴴ R⁻¹ y
    const weighted = product(adjoint(H), covariancePseudoInverse(R).inverse);
    const S = product(weighted, H);
    const r = product(weighted, y);
    // M = (M⁻¹ + S)⁻¹ = (I + M S)⁻¹ M, which needs no inverse of M
    this.M = solved(sum(identity(M.rows), product(M, S)), M);
    // x = x + M (r − S x)
    this.x = sum(x, product(this.M, difference(r, product(S, x))));
  }

  /** Adding a small noise to a vast uncertainty rounds the noise away. */
  private checkPrecision(step: number, uncertainty: ComplexMatrix, R: ComplexMatrix): void {
    for (let at = 0; at < R.re.length; at += R.cols + 1) {
      if (R.re[at] > 0 && uncertainty.re[at] > PRECISION_LIMIT * R.re[at]) this.warn(step);
    }
  }

  private warn(step: number): void {
    this.warning ??= `complex arithmetic lost precision at step ${step}, so its estimates may be wrong. Use arithmetic: dual`;
  }

  covariance(): Float64Array {
    const size = this.estimate.length / 2;
    const top = range(size);
    const right = top.map((col) => size + col);
    const pseudocovariance = this.traits.widelyLinear ? submatrix(this.M, top, right) : zeros(size, size);
    return dualCovariance(submatrix(this.M, top, top), pseudocovariance);
  }

  isFinite(): boolean {
    return this.estimate.every(isInRange) && this.M.re.every(Number.isFinite) && this.M.im.every(Number.isFinite);
  }

  adopt(estimate: ArrayLike<number>, covariance: ArrayLike<number>): void {
    this.estimate.set(estimate);
    this.M = this.matrix(...covarianceFromDual(covariance, estimate.length / 2));
  }

  uncertainty(): ComplexMatrix {
    return this.M;
  }

  resume(estimate: ArrayLike<number>, uncertainty: ComplexMatrix): void {
    this.estimate.set(estimate);
    this.M = uncertainty;
  }

  private get x(): ComplexMatrix {
    return this.vector(vectorFromDual(this.estimate));
  }

  private set x(value: ComplexMatrix) {
    this.estimate.set(dualVector(value).subarray(0, this.estimate.length));
  }

  private vector(z: ComplexMatrix): ComplexMatrix {
    return this.traits.widelyLinear ? fromBlocks([[z], [conjugated(z)]]) : z;
  }

  private matrix(direct: ComplexMatrix, conjugate: ComplexMatrix): ComplexMatrix {
    return this.traits.widelyLinear ? augmented(direct, conjugate) : direct;
  }
}
