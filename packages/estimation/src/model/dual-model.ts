import { type CovarianceFactor, covarianceOf } from "../algebra/cholesky.ts";
import { covarianceFromDual, dualMap, dualVector, mapFromDual, vectorFromDual } from "../algebra/dual.ts";
import { factorMoments } from "./joint-noise.ts";
import type { Dynamics } from "./system.ts";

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
