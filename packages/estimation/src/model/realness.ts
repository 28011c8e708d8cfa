import type { ComplexMatrix } from "../algebra/complex-matrix.ts";
import { hasNonlinearSensors, type NoiseMoments, type System, type Timeline } from "./system.ts";

export function isReal({ im }: ComplexMatrix): boolean {
  return im.every((value) => value === 0);
}

/** Whether a noise with these moments has no imaginary part. */
export function isRealNoise({ R, U }: NoiseMoments): boolean {
  return isReal(R) && isReal(U) && R.re.every((value, at) => value === U.re[at]);
}

function valuesOf<Value>(timelines: readonly Timeline<Value>[]): Value[] {
  return [...new Set(timelines)].flatMap((timeline) => timeline.map(({ value }) => value));
}

/** The moments of every part of the sensors' noise, at every step. */
export function sensorNoises({ sensors, correlations, common = [] }: System): NoiseMoments[] {
  return valuesOf<NoiseMoments>([...sensors, ...correlations.map(({ moments }) => moments), common]);
}

/** Whether no matrix has an imaginary part. Real readings then give real estimates. */
export function hasRealMatrices(system: System): boolean {
  if (hasNonlinearSensors(system)) return false;
  return [system.initial, ...valuesOf([system.dynamics]), ...sensorNoises(system)].every((matrices) =>
    Object.values(matrices).every(isReal),
  );
}

/** Whether the state and every reading are real at every step. */
export function isRealSystem(system: System): boolean {
  const { covariance, pseudocovariance } = system.initial;
  const drives = system.dynamics.map(({ value }) => ({ R: value.Q, U: value.P }));
  return (
    [{ R: covariance, U: pseudocovariance }, ...drives, ...sensorNoises(system)].every(isRealNoise) &&
    hasRealMatrices(system)
  );
}
