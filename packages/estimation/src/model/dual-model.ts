import { type CovarianceFactor, covarianceOf } from "../algebra/cholesky.ts";
import {
  covarianceFromDual,
  dualCovariance,
  dualMap,
  dualVector,
  mapFromDual,
  vectorFromDual,
} from "../algebra/dual.ts";
import { factorMoments } from "./joint-noise.ts";
import type { Dynamics, Sensor } from "./system.ts";

/** x = transition x + input + drive.factor · (unit normals), in the real dual. */
export interface DualDynamics {
  readonly transition: Float64Array;
  readonly input: Float64Array;
  readonly drive: CovarianceFactor;
}

/** The filters in a process ask for the same dynamics one after another, and so share one copy. */
let latest: { source: Dynamics; dual: DualDynamics } | undefined;

export function dualDynamics(source: Dynamics): DualDynamics {
  if (latest?.source !== source) {
    const { F, A, input, Q, P } = source;
    latest = { source, dual: { transition: dualMap(F, A), input: dualVector(input), drive: factorMoments(Q, P) } };
  }
  return latest.dual;
}

/** Undoes `dualDynamics`. */
export function dynamicsFromDual({ transition, input, drive }: DualDynamics): Dynamics {
  const size = input.length / 2;
  const [F, A] = mapFromDual(transition, size, size);
  const [Q, P] = covarianceFromDual(covarianceOf(drive), size);
  return { F, A, input: vectorFromDual(input), Q, P };
}

/** y = H x + offset + v, where v has the covariance R, in the real dual. */
export interface DualSensor {
  readonly stateLength: number;
  readonly H: Float64Array;
  readonly offset: Float64Array;
  readonly R: Float64Array;
  /** H and the offset hold for one belief, and the next linearisation is written over them. */
  readonly isLinearised?: true;
  /** 1 for each row that says nothing, as the imaginary part of a nonlinear sensor's reading does. */
  readonly isIdle?: Uint8Array;
}

export function dualSensor({ H, B, offset, R, U }: Sensor): DualSensor {
  return { stateLength: 2 * H.cols, H: dualMap(H, B), offset: dualVector(offset), R: dualCovariance(R, U) };
}

/** Undoes `dualSensor`. */
export function sensorFromDual(dual: DualSensor): Sensor {
  const size = dual.offset.length / 2;
  const [H, B] = mapFromDual(dual.H, size, dual.stateLength / 2);
  const [R, U] = covarianceFromDual(dual.R, size);
  return { H, B, offset: vectorFromDual(dual.offset), R, U };
}
