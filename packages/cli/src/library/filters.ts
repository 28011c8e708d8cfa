import {
  type ComplexMatrix,
  covarianceFromDual,
  DualFilter,
  type Dynamics,
  dualVector,
  OverflowError,
  type Sensor,
  zeros,
} from "@dackf/estimation";
import { checkMoments, namedSource } from "@dackf/topology";
import { expectKeys, expectShape, listed, matrixFrom, toMatrix, toVector, vectorFrom } from "./convert.ts";
import type { ComplexLike, Matrix, MatrixLike, Vector, VectorLike } from "./types.ts";

export interface InitialState {
  readonly mean: VectorLike;
  readonly covariance: MatrixLike;
  readonly pseudocovariance?: MatrixLike;
}

/** x = F x + A x* + input + w, where w has covariance Q and pseudocovariance P. What is left out is zero. */
export interface Transition {
  readonly F: MatrixLike;
  readonly A?: MatrixLike;
  readonly input?: VectorLike;
  readonly Q: MatrixLike;
  readonly P?: MatrixLike;
}

/** y = H x + B x* + offset + v, where v has covariance R and pseudocovariance U. What is left out is zero. */
export interface Observation {
  readonly H: MatrixLike;
  readonly B?: MatrixLike;
  readonly offset?: VectorLike;
  readonly R: MatrixLike;
  readonly U?: MatrixLike;
}

/** A component that is null is missing. */
export type Reading = ComplexLike | null | readonly (ComplexLike | null)[];

/** The augmented complex Kalman filter, to step by hand. The matrices may differ at every step. */
export class ACKF {
  readonly #filter: DualFilter;
  readonly #size: number;
  #steps = 0;
  #dynamics?: { readonly spelling: string; readonly value: Dynamics };
  #sensor?: { readonly spelling: string; readonly value: Sensor };

  constructor(initial: InitialState) {
    expectKeys("the initial state", initial, ["mean", "covariance", "pseudocovariance"]);
    const mean = vectorFrom("mean", initial.mean);
    this.#size = mean.rows;
    const [covariance, pseudocovariance] = this.#moments(
      ["covariance", initial.covariance],
      ["pseudocovariance", initial.pseudocovariance],
      mean.rows,
    );
    this.#filter = new DualFilter({
      prior: { mean, covariance, pseudocovariance },
      dynamicsAt: () => this.#dynamics?.value as Dynamics,
      sensorAt: () => this.#sensor?.value as Sensor,
    });
  }

  get estimate(): Vector {
    return toVector(this.#filter.estimate);
  }

  /** E{e eᴴ} of the estimate's error e, if the model is right. */
  get covariance(): Matrix {
    return toMatrix(covarianceFromDual(this.#filter.covariance(), this.#size)[0]);
  }

  /** E{e eᵀ}. */
  get pseudocovariance(): Matrix {
    return toMatrix(covarianceFromDual(this.#filter.covariance(), this.#size)[1]);
  }

  /** Moves on by one step, and returns the new estimate. */
  predict(transition: Transition): Vector {
    expectKeys("the transition", transition, ["F", "A", "input", "Q", "P"]);
    const n = this.#size;
    const spelling = spell(transition);
    if (spelling !== this.#dynamics?.spelling) {
      const [Q, P] = this.#moments(["Q", transition.Q], ["P", transition.P], n);
      const F = expectShape("F", matrixFrom("F", transition.F), n, n);
      this.#dynamics = {
        spelling,
        value: {
          F,
          A: this.#conjugatePart("A", transition.A, n, n),
          input: optionalVector("input", transition.input, n),
          Q,
          P,
        },
      };
    }
    this.#filter.predict(++this.#steps);
    return this.#checked();
  }

  /** Takes a reading in, and returns the new estimate. It may be called several times in a step, for independent sensors. */
  update(reading: Reading, observation: Observation): Vector {
    expectKeys("the observation", observation, ["H", "B", "offset", "R", "U"]);
    const spelling = spell(observation);
    if (spelling !== this.#sensor?.spelling) {
      const given = matrixFrom("H", observation.H);
      const H = expectShape("H", given, given.rows, this.#size);
      const [R, U] = this.#moments(["R", observation.R], ["U", observation.U], H.rows);
      this.#sensor = {
        spelling,
        value: {
          H,
          B: this.#conjugatePart("B", observation.B, H.rows, H.cols),
          offset: optionalVector("offset", observation.offset, H.rows),
          R,
          U,
        },
      };
    }
    const { rows } = this.#sensor.value.H;
    const components = reading === null ? new Array<null>(rows).fill(null) : [listed(reading)].flat();
    const readings = dualVector(
      expectShape(
        "the reading",
        vectorFrom(
          "the reading",
          components.map((value) => (value === null ? 0 : value)),
        ),
        rows,
        1,
      ),
    );
    this.#filter.update(
      this.#steps,
      readings.map((value, at) => (components[at >> 1] === null ? Number.NaN : value)),
    );
    return this.#checked();
  }

  protected get isWidelyLinear(): boolean {
    return true;
  }

  #conjugatePart(name: string, value: MatrixLike | undefined, rows: number, cols: number): ComplexMatrix {
    return value === undefined || !this.isWidelyLinear
      ? zeros(rows, cols)
      : expectShape(name, matrixFrom(name, value), rows, cols);
  }

  #moments(
    [name, value]: [string, MatrixLike],
    [pseudoName, pseudo]: [string, MatrixLike | undefined],
    size: number,
  ): [ComplexMatrix, ComplexMatrix] {
    const covariance = expectShape(name, matrixFrom(name, value), size, size);
    const pseudocovariance = this.#conjugatePart(pseudoName, pseudo, size, size);
    checkMoments(namedSource(""), { value: covariance, path: [name] }, { value: pseudocovariance, path: [pseudoName] });
    return [covariance, pseudocovariance];
  }

  #checked(): Vector {
    if (!this.#filter.isFinite()) throw new OverflowError(this.#steps, "the filter");
    return this.estimate;
  }
}

/** The strictly linear complex Kalman filter. It takes the same arguments, and ignores A, B and every pseudocovariance. */
export class CKF extends ACKF {
  protected override get isWidelyLinear(): boolean {
    return false;
  }
}

/** By value, so that matrices which the caller changes in place are noticed, and unchanged ones are not set up again. */
function spell(matrices: object): string {
  return JSON.stringify(matrices);
}

function optionalVector(name: string, value: VectorLike | undefined, size: number): ComplexMatrix {
  return value === undefined ? zeros(size, 1) : expectShape(name, vectorFrom(name, value), size, 1);
}
