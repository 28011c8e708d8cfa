import { type CovarianceFactor, factorCovariance } from "../algebra/cholesky.ts";
import { adjoint, type ComplexMatrix, range, transposed } from "../algebra/complex-matrix.ts";
import { dualCovariance } from "../algebra/dual.ts";
import { connectedComponents, neighbourLists } from "../graph.ts";
import { type NoiseMoments, readingOffsets, type System, valueAt } from "./system.ts";

/** The covariance and pseudocovariance of all the system's sensor noise, stacked. Without `crossTerms`, no two sensors share any. */
export function jointNoise(
  system: System,
  step: number,
  { crossTerms }: { readonly crossTerms: boolean },
): NoiseMoments {
  const starts = readingOffsets(system).map((offset) => offset / 2);
  const size = starts[system.sensors.length];
  const blank = () => ({
    rows: size,
    cols: size,
    re: new Array<number>(size * size).fill(0),
    im: new Array<number>(size * size).fill(0),
  });
  const joint = { R: blank(), U: blank() };
  const addBlock = (target: typeof joint.R, a: number, b: number, block: ComplexMatrix) => {
    for (let row = 0; row < block.rows; row++) {
      for (let col = 0; col < block.cols; col++) {
        const at = (starts[a] + row) * size + starts[b] + col;
        target.re[at] += block.re[row * block.cols + col];
        target.im[at] += block.im[row * block.cols + col];
      }
    }
  };
  const add = (a: number, b: number, { R, U }: NoiseMoments) => {
    addBlock(joint.R, a, b, R);
    addBlock(joint.U, a, b, U);
  };

  const hasSensor = (node: number) => starts[node + 1] > starts[node];
  const common = system.common && valueAt(system.common, step);
  system.sensors.forEach((sensor, a) => {
    add(a, a, valueAt(sensor, step));
    if (!common || !hasSensor(a)) return;
    for (let b = 0; b < system.sensors.length; b++) if (a === b || (crossTerms && hasSensor(b))) add(a, b, common);
  });
  for (const { between, moments } of crossTerms ? system.correlations : []) {
    const { R, U } = valueAt(moments, step);
    add(between[0], between[1], { R, U });
    add(between[1], between[0], { R: adjoint(R), U: transposed(U) });
  }
  return joint;
}

/** For each component of a sensor's reading, the root of its noise's variance, with what it shares with the others. */
export function noiseDeviations({ sensors, common }: System, sensor: number, step: number): number[] {
  const [own, shared] = [valueAt(sensors[sensor], step).R, common && valueAt(common, step).R];
  return range(own.rows).map((c) => Math.sqrt(own.re[c * (own.cols + 1)] + (shared?.re[c * (own.cols + 1)] ?? 0)));
}

/** Splits the sensors into groups whose noises, the common one aside, are independent of each other. */
export function correlatedGroups(system: System): number[][] {
  const pairs = system.correlations.map(({ between }) => between);
  return connectedComponents(neighbourLists(system.sensors.length, pairs));
}

/** A factor, in the real dual, of the noise that has these moments. */
export function factorMoments(covariance: ComplexMatrix, pseudocovariance: ComplexMatrix): CovarianceFactor {
  return factorCovariance(dualCovariance(covariance, pseudocovariance), 2 * covariance.rows);
}

/** A factor of the sensors' own noise: all of it but the common source. */
export function factorOwnNoise(system: System, step: number): CovarianceFactor {
  const { R, U } = jointNoise({ ...system, common: undefined }, step, { crossTerms: true });
  return factorMoments(R, U);
}
