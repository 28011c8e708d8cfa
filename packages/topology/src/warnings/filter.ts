import { builtInNamed, settingsOf } from "@dackf/algorithms";
import { hopsFrom, range, sensorSize } from "@dackf/estimation";
import { canCompareReadings, type Scenario, talkingNeighbours } from "@dackf/protocol";

/** In links followed. Past this, the search starts from a sample of the sensors. */
const MOST_WORK = 2e7;

/** What to tell the user of a filter that can run on its network, but not as they may expect. */
export function filterWarning(scenario: Scenario): string | undefined {
  const { quarantine, algorithm } = scenario.filter;
  if (!quarantine || canCompareReadings(scenario)) return reachWarning(scenario);
  return `filter.quarantine does nothing under ${algorithm} here: it compares readings, and no node gets those of two sensors. Use filter.soften, which works with one sensor`;
}

/** What to tell the user if an algorithm that passes readings on cannot bring them to every node. */
function reachWarning(scenario: Scenario): string | undefined {
  const { filter, system, nodes, links } = scenario;
  const settingToReach = builtInNamed(filter.algorithm)?.settingToReach;
  if (!settingToReach || !filter.shape) return undefined;
  const neighbours = talkingNeighbours(scenario);
  const sensors = range(nodes.length).filter((node) => sensorSize(system, node) > 0);
  const stride = Math.ceil((sensors.length * (nodes.length + 2 * links.length)) / MOST_WORK);
  let furthest = { hops: 0, sensor: 0, node: 0 };
  for (const sensor of sensors.filter((_, at) => at % stride === 0))
    hopsFrom(sensor, neighbours).forEach((hops, node) => {
      if (hops > furthest.hops) furthest = { hops, sensor, node };
    });
  const { hops, sensor, node } = furthest;
  if (hops <= filter.shape.reach) return undefined;
  return `the lag is too short for this graph: ${filter.algorithm} passes a reading on for ${filter.shape.reach} hops, but node ${nodes[node].id} is ${hops} hops from the sensor of node ${nodes[sensor].id}, and never gets its readings. For it to get them, raise ${settingToReach(hops, settingsOf(filter))}`;
}
