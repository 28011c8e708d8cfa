import {
  algorithmNamed,
  algorithmsOfModel,
  builtInNamed,
  defenceNames,
  isCentral,
  settingsOf,
} from "@dackf/algorithms";
import { range, sensorSize, stateSize, withinHops } from "@dackf/estimation";
import { count } from "@dackf/formats";
import { believedSystem, type Scenario, talkingNeighbours } from "@dackf/protocol";
import { LIMITS } from "../limits.ts";
import { flawInInverting } from "./inversion-checks.ts";

/** Why the scenario's algorithm cannot run on its network, if it cannot. */
export function flawInFilter(scenario: Scenario): string | undefined {
  const { system, nodes, filter } = scenario;
  const misfit = flawInModel(scenario);
  if (misfit) return misfit;
  if (believedSystem(scenario).trueStart && filter.arithmetic === "complex")
    return "arithmetic: complex has too few digits for initial: vague, and would give wrong estimates. Use arithmetic: dual";
  const groups = isCentral(filter.algorithm) ? [range(nodes.length)] : sensorsInReach(scenario);
  const sizes = groups.map((members) => members.reduce((total, node) => total + sensorSize(system, node), 0));
  const tooCostly = flawInCost(scenario, sizes);
  if (tooCostly) return tooCostly;
  const crowded = groups.findIndex(({ length }) => length > LIMITS.jointReadings && !isCentral(filter.algorithm));
  const oversized = sizes.findIndex((size) => size > LIMITS.jointReadings);
  if (oversized >= 0) {
    const whose = isCentral(filter.algorithm)
      ? `the filter of ${filter.algorithm}`
      : `the filter of node ${nodes[oversized].id}`;
    return `${whose} would take ${count(sizes[oversized])} readings at once, and the limit is ${count(LIMITS.jointReadings)}`;
  }
  if (crowded >= 0)
    return `node ${nodes[crowded].id} would have ${count(groups[crowded].length)} nodes whose readings it takes, and the limit is ${count(LIMITS.jointReadings)}`;
  const entries = sizes.reduce((total, size) => total + size * size, 0);
  if (entries > LIMITS.jointEntries) {
    return `the graph is too dense: its filters would hold ${count(entries)} entries of noise covariances, and the limit is ${count(LIMITS.jointEntries)}`;
  }
  const stateEntries = groups.length * stateSize(system) ** 2;
  if (stateEntries > LIMITS.stateEntries) {
    return `${count(groups.length)} filters of ${stateSize(system)} components would hold ${count(stateEntries)} entries of state covariances, and the limit is ${count(LIMITS.stateEntries)}. Use fewer nodes or components`;
  }
  return flawInInverting(scenario, groups);
}

function flawInModel({ system: { own }, filter }: Scenario): string | undefined {
  const { algorithm, shape } = filter;
  const { model } = algorithmNamed(algorithm, shape?.plugin);
  if (model !== own?.type) {
    if (model || !own) return `${algorithm} is written for a model of the type ${model}, and this is not one`;
    const advice = shape?.plugin
      ? `If it is, give it model: "${own.type}"`
      : `Use ${algorithmsOfModel(own.type).join(", ")}`;
    return `${algorithm} is not written for a ${own.type} model. ${advice}`;
  }
  const [defence] = own ? defenceNames(filter) : [];
  return (
    defence &&
    `filter.${defence} needs a Kalman update with a measurement matrix H, which a ${own?.type} model does not have. Leave it out`
  );
}

function flawInCost({ nodes, system, filter }: Scenario, sizes: readonly number[]): string | undefined {
  const algorithm = builtInNamed(filter.algorithm);
  const busiest = sizes.reduce((most, size, node) => (size > sizes[most] ? node : most), 0);
  return algorithm?.flawOn?.(
    {
      count: nodes.length,
      stateLength: 2 * stateSize(system),
      busiest: { id: nodes[busiest].id, readings: sizes[busiest] },
    },
    settingsOf(filter),
  );
}

/** It stops at the first node with too many, since a long reach across a large network would take long. */
function sensorsInReach(scenario: Scenario): number[][] {
  const neighbours = talkingNeighbours(scenario);
  const groups: number[][] = [];
  for (let node = 0; node < neighbours.length && (groups.at(-1)?.length ?? 0) <= LIMITS.jointReadings; node++)
    groups.push(withinHops(node, neighbours, scenario.filter.shape?.reach ?? 1));
  return groups;
}
