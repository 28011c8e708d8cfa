import { type Recording, readingOffsets, type System } from "@dackf/estimation";

/** More would say nothing new of where the state starts, and each costs a filter's update. */
const MOST_KEPT = 100;

/** The components of a node's reading that have never been read before. The others are NaN. */
export interface FirstReading {
  readonly step: number;
  readonly node: number;
  readonly values: Float64Array;
}

/** What a recording shows of its sensors. Its columns are the components of all readings, one node after another. */
export interface ReadingSurvey {
  /** In order of step. */
  readonly first: readonly FirstReading[];
  /** For each column: whether it has readings, all of them real, and not all zero. */
  readonly isRealColumn: readonly boolean[];
  readonly firstComplex?: { readonly step: number; readonly node: number; readonly re: number; readonly im: number };
}

export function surveyReadings(system: System, recording: Recording): ReadingSurvey {
  const offsets = readingOffsets(system);
  const columns = offsets[system.sensors.length] / 2;
  const [isRead, hasSize, isComplex] = [0, 1, 2].map(() => new Uint8Array(columns));
  const first: FirstReading[] = [];
  let firstComplex: ReadingSurvey["firstComplex"];
  for (let step = 1; step <= recording.steps; step++) {
    const readings = recording.readingsAt(step);
    for (let node = 0; node < system.sensors.length; node++) {
      let values: Float64Array | undefined;
      for (let at = offsets[node]; at < offsets[node + 1]; at += 2) {
        const [re, im] = [readings[at], readings[at + 1]];
        if (Number.isNaN(re)) continue;
        if (re !== 0) hasSize[at / 2] = 1;
        // A magnitude at half a turn keeps an imaginary part from rounding.
        if (Math.abs(im) > 1e-12 * Math.abs(re)) {
          isComplex[at / 2] = 1;
          firstComplex ??= { step, node, re, im };
        }
        if (isRead[at / 2] || first.length >= MOST_KEPT) continue;
        isRead[at / 2] = 1;
        values ??= new Float64Array(offsets[node + 1] - offsets[node]).fill(Number.NaN);
        values.set([re, im], at - offsets[node]);
      }
      if (values) first.push({ step, node, values });
    }
  }
  return { first, firstComplex, isRealColumn: Array.from(hasSize, (has, at) => has === 1 && !isComplex[at]) };
}
