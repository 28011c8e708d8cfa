// An algorithm in information form cannot take a singular matrix. These checks find one before the run does.

import { algorithmNamed, assumptionsOf } from "@dackf/algorithms";
import {
  type CovarianceFactor,
  changeSteps,
  createFilter,
  factorCovariance,
  factorMoments,
  isNonlinear,
  isRealSystem,
  jointNoise,
  type ModelAssumptions,
  nonlinearRows,
  range,
  readingOffsets,
  type System,
  sensingTimelines,
  sensorSize,
  subsystems,
} from "@dackf/estimation";
import { count } from "@dackf/formats";
import { believedSystem, nodeAlgorithm, type Scenario } from "@dackf/protocol";

/** A covariance is followed with the readings of so many sensors, for so many steps or multiplications. */
const SAMPLED_SENSORS = 32;
const MOST_STEPS = 1000;
const MOST_WORK = 2e8;

/** Why an algorithm cannot invert what it must. `groups` has the sensors that each filter knows. */
export function flawInInverting(scenario: Scenario, groups: readonly (readonly number[])[]): string | undefined {
  const system = believedSystem(scenario);
  const algorithmAt = (node: number) => algorithmNamed(nodeAlgorithm(scenario, node), scenario.filter.shape?.plugin);
  // The information form leaves out a real system's imaginary parts. The paper's complex equations cannot.
  const isReal = scenario.filter.shape !== undefined && isRealSystem(system);
  const isSingular = ({ rank, size }: CovarianceFactor) => rank < (isReal ? size / 2 : size);

  const inverters = range(groups.length).filter((node) => algorithmAt(node).inverts?.includes("noise"));
  const noise = singularNoise(system, [...new Set(inverters.flatMap((node) => groups[node]))], isSingular);
  if (noise) {
    const since = noise.step > 1 ? ` from step ${noise.step}` : "";
    return `${algorithmAt(inverters[0]).name} must invert each node's augmented noise covariance, but that of node ${scenario.nodes[noise.node].id} is singular${since}. Use d-ackf`;
  }

  const algorithm = algorithmAt(0);
  if (!algorithm.inverts?.includes("covariance")) return undefined;
  const subsystem = subsystems(system);
  const follow = (members: readonly number[], crossTerms: boolean, steps: number) =>
    singularCovariance(subsystem(members), { ...assumptionsOf(algorithm), crossTerms }, steps, isSingular);
  const sample = distinctSensors(system, range(groups.length)).slice(0, SAMPLED_SENSORS);
  let flaw = follow(sample, false, scenario.steps);
  // One that inverts no noise updates on a neighbourhood's joint noise, which may fix a part of the state exactly.
  if (inverters.length === 0)
    for (const members of groups) flaw ??= follow(members, assumptionsOf(algorithm).crossTerms, 1);
  return (
    flaw &&
    `${algorithm.name} must invert the covariance of its estimate, but that is singular ${flaw}. Use d-ackf or relay`
  );
}

/** Of the nodes that have a sensor, the first with each. */
function distinctSensors(system: System, nodes: readonly number[]): number[] {
  const firstUsers = new Map(nodes.toReversed().map((node) => [system.sensors[node], node]));
  return nodes.filter((node) => sensorSize(system, node) > 0 && firstUsers.get(system.sensors[node]) === node);
}

function singularNoise(system: System, nodes: readonly number[], isSingular: (factor: CovarianceFactor) => boolean) {
  const subsystem = subsystems(system);
  // A nonlinear sensor's noise is real and above zero, and the imaginary part of its reading is not used.
  for (const node of distinctSensors(system, nodes).filter((each) => !isNonlinear(system, each))) {
    const alone = subsystem([node]);
    for (const step of changeSteps(sensingTimelines(alone))) {
      const { R, U } = jointNoise(alone, step, { crossTerms: false });
      if (isSingular(factorMoments(R, U))) return { node, step };
    }
  }
  return undefined;
}

/** Runs a filter through its first steps and through every change, and says when and why its covariance is singular. */
function singularCovariance(
  system: System,
  assumptions: ModelAssumptions,
  steps: number,
  isSingular: (factor: CovarianceFactor) => boolean,
): string | undefined {
  const filter = createFilter(system, assumptions);
  const n = filter.estimate.length;
  const readings = new Float64Array(readingOffsets(system)[system.sensors.length]);
  // What a nonlinear reading tells depends on where the target is, and is never exact.
  for (const { row } of nonlinearRows(system, 1)) readings.fill(Number.NaN, row, row + 2);
  const followed = Math.min(steps, MOST_STEPS, Math.ceil(MOST_WORK / n ** 3));
  const changes = changeSteps([system.dynamics, ...sensingTimelines(system)]).filter((step) => step > followed);
  const hasCollapsed = () => isSingular(factorCovariance(filter.covariance(), n));
  for (const step of [...range(followed).map((at) => at + 1), ...changes]) {
    filter.predict(step);
    if (!filter.isFinite()) return undefined;
    if (hasCollapsed())
      return `in the prediction for step ${count(step)}: the prior and Q leave a part of the state known exactly, or to more digits than a double holds`;
    filter.update(step, readings);
    if (hasCollapsed())
      return `after the readings of step ${count(step)}: they fix a part of the state exactly, or to more digits than a double holds`;
  }
  return undefined;
}
