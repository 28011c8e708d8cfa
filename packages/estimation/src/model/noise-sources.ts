import type { CovarianceFactor } from "../algebra/cholesky.ts";
import { range } from "../algebra/complex-matrix.ts";
import { correlatedGroups, factorMoments, factorOwnNoise } from "./joint-noise.ts";
import { readingRows } from "./readings.ts";
import { perChange, readingOffsets, type System, sensingTimelines, subsystems, valueAt } from "./system.ts";

/** Noise that is independent of all other noise: `factor` times a vector of unit normals. */
export interface NoiseSource extends CovarianceFactor {
  /** The readings that it is added to: `targets[i]` gets its row i mod `size`. */
  readonly targets: readonly number[];
}

/** Spelt out, since objects made by spreading differ in their hidden shape, and are then slow to read. */
function sourceOf({ factor, size, rank, isCovariance }: CovarianceFactor, targets: readonly number[]): NoiseSource {
  return { factor, size, rank, isCovariance, targets };
}

/** The sensors' joint noise at a step as independent sources, so that no N × N matrix is needed to draw it. */
export function noiseSources(system: System): (step: number) => NoiseSource[] {
  const offsets = readingOffsets(system);
  const subsystem = subsystems({ ...system, common: undefined });
  const sources = correlatedGroups(system).map((members) => {
    const group = subsystem(members);
    const targets = members.flatMap((sensor) => readingRows(offsets, sensor));
    return perChange(sensingTimelines(group), (step) => sourceOf(factorOwnNoise(group, step), targets));
  });
  const { common } = system;
  if (common) {
    const targets = range(offsets[system.sensors.length]);
    sources.push(
      perChange([common], (step) => {
        const { R, U } = valueAt(common, step);
        return sourceOf(factorMoments(R, U), targets);
      }),
    );
  }
  return perChange(sensingTimelines(system), (step) => sources.map((source) => source(step)));
}
