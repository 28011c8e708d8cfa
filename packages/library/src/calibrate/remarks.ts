// What a calibration left as it was, and why.
import {
  differingValues,
  FEWEST_TO_CALIBRATE,
  type Obstacle,
  type ScaleDoubt,
  type SensorCalibration,
} from "@dackf/analysis";
import type { Sensor } from "@dackf/estimation";
import { count } from "@dackf/formats";
import type { Scenario } from "@dackf/protocol";

const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  "no-sensor": "there is no sensor",
  "few-readings": `fewer than ${FEWEST_TO_CALIBRATE} readings have a truth`,
  "beyond-truth": "the readings depend on components of the state that the truth does not give",
};

const SCALE_DOUBTS: Readonly<Record<ScaleDoubt, string>> = {
  still: "the target moves too little to tell scale from offset",
  uncertain: "the readings do not settle it to 10%",
  agrees: "the readings agree with it",
  contrary: "the readings go the wrong way. Check the position, and the column that is read",
  wraps: "the sensor has a residual of its own, as an angle does",
};

const NOISE_CLASHES = {
  common: "sensors.common alone has more noise than the readings. Lower it, and calibrate again",
  correlations: "the file's correlations are too strong for the fitted noise. Weaken them, and calibrate again",
};

/** Above this share, the fit may rest on the wrong readings. */
const MANY_OUTLIERS = 0.4;
const MUCH_NOISIER = 25;
/** Writing a noise, and mending it on loading, moves it by less than this share. */
const ROUNDING = 1e-3;

export interface Remark {
  readonly text: string;
  readonly isWarning: boolean;
}

const note = (text: string): Remark => ({ text, isWarning: false });
const warning = (text: string): Remark => ({ text, isWarning: true });

/** Of one node. `written` is the scenario of the calibrated file. */
export function remarksOn(
  calibration: SensorCalibration,
  node: number,
  original: Scenario,
  written = original,
): Remark[] {
  const { obstacle, fit, noiseClash, changesAt, readings } = calibration;
  const remarks = [
    obstacle && (obstacle === "no-sensor" ? note : warning)(`left alone, since ${OBSTACLES[obstacle]}`),
    fit?.scaleDoubt &&
      (fit.scaleDoubt === "contrary" ? warning : note)(`the scale is kept, since ${SCALE_DOUBTS[fit.scaleDoubt]}`),
    noiseClash && warning(`R is kept, since ${NOISE_CLASHES[noiseClash]}`),
    changesAt !== undefined &&
      warning(
        `the file's changes give another offset, scale or noise at step ${count(changesAt)}, so no later reading is used`,
      ),
    fit &&
      fit.sensor.R.re[0] > MUCH_NOISIER * original.system.sensors[node][0].value.R.re[0] &&
      warning(
        `the fitted R is over ${MUCH_NOISIER} times the file's. If that was a fair guess, the readings do not follow this truth: check the truth's columns and shift, the positions, and for bearings observations.convention`,
      ),
    fit &&
      fit.outliers > MANY_OUTLIERS * readings &&
      warning(`over ${100 * MANY_OUTLIERS}% of the readings are outliers, so the fit is in doubt`),
  ];
  return remarks
    .filter((remark) => typeof remark === "object")
    .concat(fit ? overriding(fit.sensor, written, node) : []);
}

/** Where the written file has values that win over those under `nodes`. */
function overriding(fitted: Sensor, { system, assumed = system }: Scenario, node: number): Remark[] {
  const [own, believed] = [system, assumed].map(({ sensors }) => sensors[node][0].value);
  const remark = (section: string, keys: readonly string[]) =>
    keys.length > 0
      ? [warning(`the filters still take ${keys.join(" and ")} from ${section}. Remove that to use what was fitted`)]
      : [];
  return [
    ...remark("a change at step 1", differingValues(fitted, own, ROUNDING)),
    ...remark("assumed", differingValues(own, believed, ROUNDING)),
  ];
}

/** One line for each remark, with the nodes that it is about. */
export function gathered(ids: readonly string[], remarks: readonly (readonly Remark[])[], areWarnings: boolean) {
  const about = new Map<string, string[]>();
  remarks.forEach((own, node) => {
    for (const { text, isWarning } of own)
      if (isWarning === areWarnings) about.set(text, [...(about.get(text) ?? []), ids[node]]);
  });
  return [...about].map(([text, nodes]) => {
    const more = nodes.length > 12 ? ` and ${count(nodes.length - 12)} more` : "";
    return `${nodes.length > 1 ? "nodes" : "node"} ${nodes.slice(0, 12).join(", ")}${more}: ${text}`;
  });
}
