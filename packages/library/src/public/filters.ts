import {
  type ComplexMatrix,
  covarianceFromDual,
  DualFilter,
  type DualSensor,
  type Dynamics,
  dualSensor,
  type Innovation,
  InnovationMeter,
  InputError,
  OverflowError,
  type Sensor,
  zeros,
} from "@dackf/estimation";
import { checkedMoments, namedSource } from "@dackf/topology";
import {
  expectKeys,
  expectShape,
  matrixFrom,
  readingFrom,
  toMatrix,
  toReading,
  toVector,
  vectorFrom,
} from "./convert.ts";
import { type FilterState, readSaved, toSaved } from "./saved-filter.ts";
import type { Complex, ComplexLike, Matrix, MatrixLike, SavedFilter, Vector, VectorLike } from "./types.ts";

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
  #sensor?: { readonly spelling: string; readonly value: DualSensor; readonly meter: InnovationMeter };
  #last?: Innovation;
  #totalLogLikelihood = 0;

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
      sensorAt: () => this.#sensor?.value as DualSensor,
    });
  }

  /** Restores what `toJSON` gave, or its JSON text. The filter continues with the same bits. */
  static fromJSON<Filter extends ACKF>(
    this: new (
      initial: InitialState,
    ) => Filter,
    saved: SavedFilter | string,
  ): Filter {
    const state = readSaved(saved);
    const mean = toVector(state.estimate);
    const filter = new this({ mean, covariance: mean.map(() => mean.map(() => 0)) });
    if (state.kind !== filter.#kind)
      throw new InputError(`the saved filter is of the class ${state.kind}: use ${state.kind}.fromJSON`);
    filter.#filter.factor.set(state.factor);
    filter.#steps = state.steps;
    filter.#last = state.last;
    filter.#totalLogLikelihood = state.totalLogLikelihood;
    return filter;
  }

  /** All that the filter holds, as plain data. `JSON.stringify(filter)` calls this. */
  toJSON(): SavedFilter {
    const { estimate, factor } = this.#filter;
    return toSaved({
      kind: this.#kind,
      steps: this.#steps,
      estimate,
      factor,
      last: this.#last,
      totalLogLikelihood: this.#totalLogLikelihood,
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

  /** The last update's reading less its prediction. A missing component is null. Undefined before any update. */
  get innovation(): (Complex | null)[] | undefined {
    return this.#last && toReading(this.#last.values);
  }

  /** E{ν νᴴ} of that innovation ν, if the model is right. It covers missing components too. */
  get innovationCovariance(): Matrix | undefined {
    return this.#innovationMoment(0);
  }

  /** E{ν νᵀ}. */
  get innovationPseudocovariance(): Matrix | undefined {
    return this.#innovationMoment(1);
  }

  /** The natural log of the last reading's density, given those before it. It is 0 if the whole reading was missing. */
  get logLikelihood(): number | undefined {
    return this.#last?.logLikelihood;
  }

  /** The sum of `logLikelihood` over all updates. */
  get totalLogLikelihood(): number {
    return this.#totalLogLikelihood;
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
      const value = dualSensor(this.#sensorFrom(observation));
      this.#sensor = { spelling, value, meter: new InnovationMeter(value) };
    }
    const filter = this.#filter;
    const readings = readingFrom(reading, this.#sensor.value.offset.length / 2);
    this.#last = this.#sensor.meter.measure(filter.estimate, filter.factor, readings);
    this.#totalLogLikelihood += this.#last.logLikelihood;
    filter.update(this.#steps, readings);
    return this.#checked();
  }

  protected get isWidelyLinear(): boolean {
    return true;
  }

  get #kind(): FilterState["kind"] {
    return this.isWidelyLinear ? "ACKF" : "CKF";
  }

  #innovationMoment(which: 0 | 1): Matrix | undefined {
    return this.#last && toMatrix(covarianceFromDual(this.#last.covariance, this.#last.values.length / 2)[which]);
  }

  #sensorFrom(observation: Observation): Sensor {
    const H = matrixFrom("H", observation.H);
    if (H.cols !== this.#size) {
      const { rows } = matrixFrom("R", observation.R);
      const advice = H.rows === this.#size && H.cols === rows ? ". Transpose it" : "";
      throw new InputError(
        `H: this is ${H.rows}×${H.cols}, but must be ${rows}×${this.#size}, with a row for each row of R and a column for each component of the state${advice}`,
      );
    }
    const [R, U] = this.#moments(["R", observation.R], ["U", observation.U], H.rows);
    const B = this.#conjugatePart("B", observation.B, H.rows, H.cols);
    return { H, B, offset: optionalVector("offset", observation.offset, H.rows), R, U };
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
    const { R, U } = checkedMoments(
      namedSource(""),
      { value: covariance, path: [name] },
      { value: pseudocovariance, path: [pseudoName] },
    );
    return [R, U];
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
