// The library's types name nothing from the packages behind it but the interfaces of an algorithm and a sensor, so the rest is free to change.

export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** A number, text such as "1+2j", or its parts. */
export type ComplexLike = number | string | Complex;
/** A scalar stands for a vector of one. */
export type VectorLike = ComplexLike | readonly ComplexLike[];
/** A list of rows. A flat list is one row, and a scalar is 1×1. */
export type MatrixLike = VectorLike | readonly (readonly ComplexLike[])[];

export type Vector = Complex[];
export type Matrix = Complex[][];

// The build writes these out beside the other declarations.
export type {
  Algorithm as AlgorithmDefinition,
  AlgorithmName as Algorithm,
  AlgorithmNode,
  Belief,
  Heard,
  Message,
  StepInput,
} from "@dackf/algorithms";
export type { NonlinearSensor as SensorDefinition, SensorNode } from "@dackf/estimation";

/** A filter as plain data that JSON keeps exactly. The fields besides these are the filter's own. */
export interface SavedFilter {
  readonly version: 1;
  readonly kind: "ACKF" | "CKF";
  /** How many predictions it has made. */
  readonly steps: number;
  readonly [field: string]: unknown;
}

/** A mean and its standard error. */
export interface Measured {
  readonly mean: number;
  /** 0 if only one trial kept its track, which says nothing of the spread. */
  readonly stderr: number;
}
