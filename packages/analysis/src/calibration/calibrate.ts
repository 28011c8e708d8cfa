import {
  type ComplexMatrix,
  changeSteps,
  constant,
  correlatedGroups,
  difference,
  factorMoments,
  factorOwnNoise,
  type Recording,
  range,
  readingOffsets,
  type Sensor,
  type System,
  sensingTimelines,
  stateSize,
  subsystems,
  valueAt,
} from "@dackf/estimation";
import { fitLinear } from "./linear-sensor.ts";
import { fitNonlinear } from "./nonlinear-sensor.ts";
import type { Obstacle, Sample, SensorFit } from "./samples.ts";

export type { Obstacle, ScaleDoubt } from "./samples.ts";

export const FEWEST_TO_CALIBRATE = 20;

export interface SensorCalibration {
  /** How many of its readings have a truth. */
  readonly readings: number;
  /** The step at which a change replaces its offset, scale or noise. No reading from there on is used. */
  readonly changesAt?: number;
  readonly obstacle?: Obstacle;
  /** Its R and U are its own, without the common noise. */
  readonly fit?: SensorFit;
  /** What does not go with the noise that was fitted, so that the sensor keeps the file's. */
  readonly noiseClash?: "common" | "correlations";
}

/** Which of the values that a calibration sets are not the same in two sensors. Noises may differ by a share. */
export function differingValues(a: Sensor, b: Sensor, noiseShare = 0): string[] {
  const largest = ({ re, im }: ComplexMatrix) => Math.max(...[...re, ...im].map(Math.abs));
  const gap = (key: "offset" | "R" | "U") => largest(difference(a[key], b[key]));
  return [
    gap("offset") > 0 && "offset",
    a.nonlinear?.scale !== b.nonlinear?.scale && "scale",
    Math.max(gap("R"), gap("U")) > noiseShare * largest(a.R) && "R",
  ].filter((key) => key !== false);
}

/** Fits each sensor to the recording's truth at the given steps. */
export function calibrateSensors(system: System, recording: Recording, steps: readonly number[]): SensorCalibration[] {
  const offsets = readingOffsets(system);
  const judged = steps.flatMap((step) => {
    const truth = recording.truthAt?.(step);
    return truth ? [{ step, truth, readings: recording.readingsAt(step) }] : [];
  });
  const calibrations = system.sensors.map((timeline, node): SensorCalibration => {
    const first = timeline[0].value;
    if (first.H.rows === 0) return { readings: 0, obstacle: "no-sensor" };
    const changesAt = timeline.find(({ value }) => differingValues(first, value).length > 0)?.from;
    const samples = judged.flatMap(({ step, truth, readings }): Sample[] => {
      const reading = readings.subarray(offsets[node], offsets[node + 1]);
      const isUsable = (changesAt === undefined || step < changesAt) && !reading.some(Number.isNaN);
      return isUsable ? [{ step, sensor: valueAt(timeline, step), truth, reading }] : [];
    });
    const known = { readings: samples.length, changesAt };
    if (samples.length < FEWEST_TO_CALIBRATE) return { ...known, obstacle: "few-readings" };
    const fit = first.nonlinear ? fitNonlinear(samples, first.nonlinear, stateSize(system)) : fitLinear(samples);
    if (typeof fit === "string") return { ...known, obstacle: fit };
    return withoutCommonNoise({ ...known, fit }, system, node, samples[0].step);
  });
  return withPossibleCorrelations(calibrations, system);
}

function withFileNoise(
  calibration: SensorCalibration,
  { R, U }: Sensor,
  noiseClash: SensorCalibration["noiseClash"],
): SensorCalibration {
  const { fit } = calibration;
  return fit ? { ...calibration, noiseClash, fit: { ...fit, sensor: { ...fit.sensor, R, U } } } : calibration;
}

function withoutCommonNoise(
  calibration: SensorCalibration & { readonly fit: SensorFit },
  system: System,
  node: number,
  step: number,
): SensorCalibration {
  if (!system.common) return calibration;
  const { fit } = calibration;
  const common = valueAt(system.common, step);
  const [R, U] = [difference(fit.sensor.R, common.R), difference(fit.sensor.U, common.U)];
  const isLeft = range(R.rows).every((at) => R.re[at * (R.rows + 1)] > 0) && factorMoments(R, U).isCovariance;
  return isLeft
    ? { ...calibration, fit: { ...fit, sensor: { ...fit.sensor, R, U } } }
    : withFileNoise(calibration, system.sensors[node][0].value, "common");
}

/** The file's correlations stay, and may be too strong for smaller variances. */
function withPossibleCorrelations(calibrations: readonly SensorCalibration[], system: System): SensorCalibration[] {
  const sensors = system.sensors.map((timeline, node) => {
    const { fit, changesAt = Number.POSITIVE_INFINITY } = calibrations[node];
    return fit ? [...constant(fit.sensor), ...timeline.filter(({ from }) => from >= changesAt)] : timeline;
  });
  const subsystem = subsystems({ ...system, sensors });
  const isPossible = (group: System) =>
    changeSteps(sensingTimelines(group)).every((step) => factorOwnNoise(group, step).isCovariance);
  const clashing = new Set(
    correlatedGroups(system).flatMap((group) => (group.length === 1 || isPossible(subsystem(group)) ? [] : group)),
  );
  return calibrations.map((calibration, node) =>
    clashing.has(node) ? withFileNoise(calibration, system.sensors[node][0].value, "correlations") : calibration,
  );
}
