// Monte Carlo's short cut for the commonest tracking study. It agrees with the lock-step engine but for rounding, at a fraction of the cost.

import { algorithmNamed, assumptionsOf, defenceNames, isCentral, isLinearDiffusion } from "@dackf/algorithms";
import {
  areInRange,
  builtInSensor,
  covarianceOf,
  dualCovariance,
  dualDynamics,
  dualMap,
  dualVector,
  FilterOverflow,
  neighbourhood,
  perChange,
  range,
  readingOffsets,
  responseOf,
  type System,
  scalarWeights,
  stateSize,
  valueAt,
} from "@dackf/estimation";
import { believedSystem, largestNeighbourhood, type Scenario, talkingNeighbours } from "@dackf/protocol";
import type { EngineOptions, LockStepEngine } from "../engine/lock-step.ts";
import { TangentFilter, type TangentSensor } from "./tangent-filter.ts";

/** It holds P itself and not a root, so a reading may be no more than so many times as precise as the prior. */
const WIDEST_PRIOR = 1e6;
const SENSOR_FAULTS = ["silent", "stick", "bias", "outliers", "repair"];

/** Whether a scenario is the paper's widely linear diffusion, on an intact network of built-in nonlinear sensors with independent noise. */
export function suitsTangentEngine(scenario: Scenario): boolean {
  const { filter, faults } = scenario;
  const system = believedSystem(scenario);
  return (
    isLinearDiffusion(filter.algorithm) &&
    assumptionsOf(algorithmNamed(filter.algorithm)).widelyLinear &&
    defenceNames(filter).length === 0 &&
    filter.linearise !== "cubature" &&
    filter.arithmetic === "dual" &&
    faults.every(({ kind }) => SENSOR_FAULTS.includes(kind)) &&
    !system.isVague &&
    !system.common &&
    system.correlations.length === 0 &&
    system.sensors.every(([{ value }]) => value.H.rows === 0 || builtInSensor(value.nonlinear?.type ?? "")) &&
    system.dynamics.every(({ value }) => isKinematic(dualMap(value.F, value.A))) &&
    hasModestPrior(system)
  );
}

function isKinematic(F: Float64Array): boolean {
  const n = Math.sqrt(F.length);
  return F.every((entry, at) => at % n > at / n || entry === Number(at % (n + 1) === 0));
}

function hasModestPrior(system: System): boolean {
  const mean = dualVector(system.initial.mean);
  const widest = Math.max(...system.initial.covariance.re);
  return sensorsAt(system, 1)
    .flat()
    .every(({ response, precision }) => {
      const [dx, dy] = response.writeGradient(mean, mean.slice());
      return widest * precision * (dx * dx + dy * dy) <= WIDEST_PRIOR;
    });
}

/** For each node, its sensor if it has one. */
function sensorsAt(system: System, step: number): TangentSensor[][] {
  const offsets = readingOffsets(system);
  return system.sensors.map((timeline, node) => {
    const sensor = valueAt(timeline, step);
    const response = responseOf(sensor);
    return response ? [{ row: offsets[node], response, precision: 1 / sensor.R.re[0] }] : [];
  });
}

/** The estimates that it gives last until the next step. */
export function tangentEngine(scenario: Scenario, { onBelief, onInbox }: EngineOptions): LockStepEngine {
  const { filter, nodes } = scenario;
  const system = believedSystem(scenario);
  const n = 2 * stateSize(system);
  const neighbours = talkingNeighbours(scenario);
  const members = isCentral(filter.algorithm)
    ? [range(nodes.length)]
    : neighbours.map((list, node) => neighbourhood(node, list));
  const filters = members.map(() => new TangentFilter(n));
  const beliefs = nodes.map((_, node) => filters[node] ?? filters[0]);
  const estimates = beliefs.map(({ estimate }) => estimate);
  const diffuse = filters.length > 1 ? diffuser(scenario, members, estimates) : undefined;
  const { mean, covariance, pseudocovariance } = system.initial;
  const prior = { estimate: dualVector(mean), covariance: dualCovariance(covariance, pseudocovariance) };

  const dynamicsAt = perChange([system.dynamics], (step) => {
    const { transition: F, input, drive } = dualDynamics(valueAt(system.dynamics, step));
    const places = range(n * n).filter((at) => F[at] !== 0 && at % (n + 1) > 0);
    const [rows, cols] = [Int32Array.from(places, (at) => at / n), Int32Array.from(places, (at) => at % n)];
    return { F, input, Q: covarianceOf(drive), rows, cols };
  });
  const heardAt = perChange(system.sensors, (step) => {
    const own = sensorsAt(system, step);
    return members.map((list) => list.flatMap((node) => own[node]));
  });
  const offsets = readingOffsets(system);
  const senders = neighbours.flat();
  const readingNumbers = senders.reduce((total, node) => total + offsets[node + 1] - offsets[node], 0);

  return ({ step, readings }) => {
    const [dynamics, heard] = [dynamicsAt(step), heardAt(step)];
    for (let at = 0; at < filters.length; at++) {
      const own = filters[at];
      if (step === 1) {
        own.estimate.set(prior.estimate);
        own.covariance.set(prior.covariance);
      }
      own.predict(dynamics);
      own.update(heard[at], readings);
      if (!areInRange(own.estimate)) throw new FilterOverflow(step, `the filter of node ${nodes[at].id}`);
    }
    for (let round = 0; round < filter.rounds; round++) diffuse?.();
    onInbox?.(senders.length * (1 + filter.rounds), readingNumbers + senders.length * filter.rounds * n);
    for (let node = 0; node < beliefs.length; node++) onBelief?.(node, beliefs[node]);
    return estimates;
  };
}

/** One round of x = Σ c_k x_k, in place. */
function diffuser(scenario: Scenario, members: readonly number[][], estimates: readonly Float64Array[]): () => void {
  const n = estimates[0].length;
  const largest = largestNeighbourhood(talkingNeighbours(scenario));
  const weights = members.map((list, node) =>
    scalarWeights(
      scenario.filter.weights,
      list.map((member) => members[member].length),
      list.indexOf(node),
      largest,
    ),
  );
  const before = new Float64Array(n * estimates.length);
  return () => {
    for (let node = 0; node < estimates.length; node++)
      for (let i = 0; i < n; i++) before[node * n + i] = estimates[node][i];
    for (let node = 0; node < estimates.length; node++) {
      const list = members[node];
      const own = weights[node];
      for (let i = 0; i < n; i += 2) {
        let re = 0;
        let im = 0;
        for (let k = 0; k < list.length; k++) {
          re += own[k] * before[list[k] * n + i];
          im += own[k] * before[list[k] * n + i + 1];
        }
        estimates[node][i] = re;
        estimates[node][i + 1] = im;
      }
    }
  };
}
