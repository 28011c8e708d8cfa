import type { CovarianceFactor } from "../algebra/cholesky.ts";
import { dualMap, dualVector } from "../algebra/dual.ts";
import { factorMoments } from "./joint-noise.ts";
import type { Dynamics } from "./system.ts";

/** x = transition x + input + drive.factor · (unit normals), in the real dual. */
export interface DualDynamics {
  readonly transition: Float64Array;
  readonly input: Float64Array;
  readonly drive: CovarianceFactor;
}

export function dualDynamics({ F, A, input, Q, P }: Dynamics): DualDynamics {
  return { transition: dualMap(F, A), input: dualVector(input), drive: factorMoments(Q, P) };
}
