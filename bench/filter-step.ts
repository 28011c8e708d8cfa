import { createRequire } from "node:module";
import {
  believedModel,
  createFilter,
  dualCovariance,
  dualMap,
  dualVector,
  range,
  sensorFromDual,
  simulatedWorld,
} from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { inTurns, median, type Row, seconds } from "./measure.ts";

interface Rival {
  filter(options: { previousCorrected?: RivalState; observation: number[] }): RivalState;
}
interface RivalState {
  readonly mean: number[][];
}

const { KalmanFilter } = createRequire(import.meta.url)("kalman-filter") as {
  KalmanFilter: new (options: object) => Rival;
};

const STEPS = 2000;
const rowsOf = (flat: Float64Array, cols: number) =>
  range(flat.length / cols).map((row) => Array.from(flat.subarray(row * cols, (row + 1) * cols)));

/** A prediction and an update, with the gain worked out anew: 2 complex states, and 5 sensors with correlated noise. */
export async function filterStep(): Promise<Row[]> {
  const { scenario } = await defineTopology({
    model: { type: "constant-velocity", dt: 0.05, noise: { variance: 5, noncircularity: 0.85 } },
    network: { type: "complete", count: 5 },
    sensors: { R: 3, noncircularity: 0.85, phase: "pi", common: { R: 1 } },
  });
  const world = simulatedWorld(scenario.system, 1);
  const readings = range(STEPS).map(() => world.next().readings);
  const observations = readings.map((values) => Array.from(values));
  const model = believedModel(scenario.system, { widelyLinear: true, crossTerms: true });
  const mean = dualVector(model.prior.mean);
  const [{ F, A, Q, P }, { H, B, R, U }] = [
    model.dynamicsAt(1, mean),
    sensorFromDual(model.sensorAt(1, { estimate: mean, covariance: () => mean })),
  ];
  const rival = new KalmanFilter({
    dynamic: {
      dimension: 4,
      init: {
        mean: rowsOf(mean, 1),
        covariance: rowsOf(dualCovariance(model.prior.covariance, model.prior.pseudocovariance), 4),
      },
      transition: rowsOf(dualMap(F, A), 4),
      covariance: rowsOf(dualCovariance(Q, P), 4),
    },
    observation: {
      dimension: 10,
      stateProjection: rowsOf(dualMap(H, B), 4),
      covariance: rowsOf(dualCovariance(R, U), 10),
    },
  });

  const filter = createFilter(scenario.system, {}, "dual");
  const start = [filter.estimate.slice(), filter.uncertainty()] as const;
  let state: RivalState | undefined;
  const runOurs = () => {
    filter.resume(...start);
    for (let step = 1; step <= STEPS; step++) {
      filter.predict(step);
      filter.update(step, readings[step - 1]);
    }
  };
  const runRival = () => {
    state = undefined;
    for (const observation of observations) state = rival.filter({ previousCorrected: state, observation });
  };
  const [ours, baseline] = (await inTurns(11, [() => seconds(runOurs), () => seconds(runRival)])).map(
    (times) => (1e6 * median(times)) / STEPS,
  );
  if (!state?.mean.every(([value], at) => Math.abs(value - filter.estimate[at]) < 1e-6))
    throw new Error("the two filters disagree, so their times cannot be compared");
  return [{ work: "One node's step", unit: "µs", ours, baseline, aim: ["at most", 1 / 50] }];
}
