// A real signal needs U = R, P = Q and a real prior together. With only some, the filter weighs readings wrongly.

import {
  createFilter,
  dualMap,
  entryOf,
  hasNonlinearSensors,
  hasRealMatrices,
  isRealNoise,
  isRealSystem,
  isZero,
  range,
  readingOffsets,
  type Sensor,
  type System,
  sensorNoises,
  stateSize,
  valueAt,
} from "@dackf/estimation";
import type { NodeDescription } from "@dackf/protocol";
import type { LoadContext } from "../context.ts";
import type { ReadingSurvey } from "../recorded/reading-survey.ts";
import type { TopologySpec } from "../schema/topology.ts";

/** A share of a variance below this is rounding. */
const NEGLIGIBLE = 1e-5;
const CURE = "If the signal is real, set real: true. If it is complex, real: false ends this warning";

/** Returns a function that says what share of the signal's variance, in a row of a sensor, is in the imaginary part. */
function imaginaryShares(system: System): (sensor: Sensor, row: number) => number {
  const n = 2 * stateSize(system);
  const filter = createFilter(system);
  filter.predict(1);
  const early = filter.covariance();
  // By then the driving noise has reached every component that it ever will.
  for (let step = 0; step < n / 2; step++) filter.predict(1);
  const late = filter.covariance();
  return ({ H, B }, row) => {
    const view = dualMap(H, B);
    const shares = [early, late].map((M) => {
      const [re, im] = [2 * row, 2 * row + 1].map((part) =>
        M.reduce(
          (total, entry, at) => total + view[part * n + Math.floor(at / n)] * entry * view[part * n + (at % n)],
          0,
        ),
      );
      return im / (re + im);
    });
    return Math.max(...shares);
  };
}

function inRecording(system: System, ids: readonly string[], survey: ReadingSurvey): string | undefined {
  const { firstComplex, isRealColumn } = survey;
  if (isRealSystem(system)) {
    return (
      firstComplex &&
      `the model is real, but node ${ids[firstComplex.node]} has a complex reading at step ${firstComplex.step}, whose imaginary part it cannot explain. Check the columns, or make the pseudocovariances smaller than the covariances`
    );
  }
  if (!isRealColumn.includes(true)) return undefined;
  const offsets = readingOffsets(system);
  const imaginaryShare = imaginaryShares(system);
  const common = system.common && valueAt(system.common, 1);
  for (const [node, timeline] of system.sensors.entries()) {
    const sensor = valueAt(timeline, 1);
    for (const row of range(sensor.H.rows).filter((at) => isRealColumn[offsets[node] / 2 + at])) {
      const [variance, pseudovariance] = (["R", "U"] as const).map(
        (key) => entryOf(sensor[key], row, row).re + (common ? entryOf(common[key], row, row).re : 0),
      );
      if (variance === 0) continue;
      if (variance - pseudovariance <= NEGLIGIBLE * variance && imaginaryShare(sensor, row) > NEGLIGIBLE)
        return `node ${ids[node]} is a real sensor (its pseudocovariance U equals R) with real readings, but the state is not declared real, so only part of its variance counts and the readings get too little weight. ${CURE}`;
      if (pseudovariance === 0 && imaginaryShare(sensor, row) <= NEGLIGIBLE)
        return `node ${ids[node]} has real readings of a real state, but its noise is not declared real, so only half of R counts and the readings get too much weight. ${CURE}`;
    }
  }
  return undefined;
}

/** A simulation has no readings to go by, so it takes a file in which nothing else is complex. */
function inSimulation(system: System): string | undefined {
  const noises = sensorNoises(system);
  const isHalfReal =
    noises.every(isRealNoise) &&
    noises.some(({ R }) => !isZero(R)) &&
    system.sensors.every((sensor) => isZero(valueAt(sensor, 1).B)) &&
    system.dynamics.every(({ value: { Q, P } }) => isZero(P) || isRealNoise({ R: Q, U: P })) &&
    hasRealMatrices(system) &&
    !isRealSystem(system);
  return isHalfReal
    ? `every sensor is real (its pseudocovariance U equals R), but the state is not declared real, so it has an imaginary part, which the sensors read without noise. ${CURE}`
    : undefined;
}

/** For a topology that does not say whether it is real. */
export function warnIfUndeclaredReal(
  { warn }: LoadContext,
  spec: TopologySpec,
  system: System,
  nodes: readonly NodeDescription[],
  survey?: ReadingSurvey,
): void {
  if (hasNonlinearSensors(system)) return;
  const ids = nodes.map(({ id }) => id);
  const halfReal = survey ? inRecording(system, ids, survey) : inSimulation(system);
  const isPlaced =
    spec.model.type === "constant-velocity" && nodes.length > 1 && nodes.every(({ position }) => position);
  const isUntyped = [spec.sensors, ...spec.nodes].every(({ type, H }) => !type && !H);
  if (halfReal) warn(halfReal);
  else if (isPlaced && isUntyped && survey?.isRealColumn.every(Boolean))
    warn(
      "every reading is real, and is taken as the position itself. If they are ranges, bearings or strengths, give sensors.type. If not, set real to true or false to end this warning",
    );
}
