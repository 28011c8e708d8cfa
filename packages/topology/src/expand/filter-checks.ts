import { isCentral } from "@dackf/algorithms";
import {
  changeSteps,
  factorMoments,
  jointNoise,
  range,
  sensingTimelines,
  sensorSize,
  stateSize,
  subsystems,
  withinHops,
} from "@dackf/estimation";
import { count } from "@dackf/formats";
import { nodeAlgorithm, type Scenario, talkingNeighbours } from "@dackf/protocol";
import { LIMITS } from "../limits.ts";

/** Why the scenario's algorithm cannot run on its network, if it cannot. */
export function flawInFilter(scenario: Scenario): string | undefined {
  const { system, nodes, filter } = scenario;
  if (system.trueStart && filter.arithmetic === "complex")
    return "arithmetic: complex has too few digits for initial: vague, and would give wrong estimates. Use arithmetic: dual";
  const groups = isCentral(filter.algorithm) ? [range(nodes.length)] : sensorsInReach(scenario);
  const sizes = groups.map((members) => members.reduce((total, node) => total + sensorSize(system, node), 0));
  const oversized = sizes.findIndex((size) => size > LIMITS.jointReadings);
  if (oversized >= 0) {
    const whose = isCentral(filter.algorithm)
      ? `the filter of ${filter.algorithm}`
      : `the filter of node ${nodes[oversized].id}`;
    return `${whose} would take ${count(sizes[oversized])} readings at once, and the limit is ${count(LIMITS.jointReadings)}`;
  }
  const entries = sizes.reduce((total, size) => total + size * size, 0);
  if (entries > LIMITS.jointEntries) {
    return `the graph is too dense: its filters would hold ${count(entries)} noise covariances, and the limit is ${count(LIMITS.jointEntries)}`;
  }
  const stateEntries = groups.length * stateSize(system) ** 2;
  if (stateEntries > LIMITS.stateEntries) {
    return `${count(groups.length)} filters of ${stateSize(system)} components would hold ${count(stateEntries)} state covariances, and the limit is ${count(LIMITS.stateEntries)}. Use fewer nodes or components`;
  }
  const inverted = new Set(groups.filter((_, node) => nodeAlgorithm(scenario, node) === "d-ackf-information").flat());
  return flawInInverting(scenario, [...inverted]);
}

/** It stops at the first node with too many, since a long reach across a large network would take long. */
function sensorsInReach(scenario: Scenario): number[][] {
  const neighbours = talkingNeighbours(scenario);
  const groups: number[][] = [];
  for (let node = 0; node < neighbours.length && (groups.at(-1)?.length ?? 0) <= LIMITS.jointReadings; node++)
    groups.push(withinHops(node, neighbours, scenario.filter.shape?.reach ?? 1));
  return groups;
}

function flawInInverting({ system, nodes }: Scenario, inverted: readonly number[]): string | undefined {
  const subsystem = subsystems(system);
  // Nodes that share their sensor need one check.
  const firstUsers = new Map(inverted.toReversed().map((node) => [system.sensors[node], node]));
  const distinct = inverted.filter((node) => firstUsers.get(system.sensors[node]) === node);
  for (const node of distinct) {
    const alone = subsystem([node]);
    for (const step of changeSteps(sensingTimelines(alone))) {
      const { R, U } = jointNoise(alone, step, { crossTerms: false });
      const { rank, size } = factorMoments(R, U);
      if (rank < size) {
        return `d-ackf-information must invert each node's augmented noise covariance, but that of node ${nodes[node].id} is singular${step > 1 ? ` from step ${step}` : ""}. Use d-ackf`;
      }
    }
  }
  return undefined;
}
