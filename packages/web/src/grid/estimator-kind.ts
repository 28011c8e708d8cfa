/** It picks an estimator's colour, which is the same on every page. */
export type EstimatorKind = "ackf" | "ckf" | "dft" | "held" | "plugin";

export interface Estimator {
  readonly label: string;
  readonly kind: EstimatorKind;
}
