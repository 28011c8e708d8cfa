import { defenceNames, defencesIn } from "@dackf/algorithms";
import { hasNonlinearSensors, neighbourhood, sensorSize, subsystems, withinHops } from "@dackf/estimation";
import { believedSystem, largestNeighbourhood, nodeAlgorithm, type Scenario, talkingNeighbours } from "../scenario.ts";
import type { Setup } from "../wire/control-messages.ts";

/** Returns a function that gives each node its own neighbourhood, and nothing on the rest of the network. */
export function nodeSetups(scenario: Scenario, run: string): (node: number) => Setup {
  const neighbours = talkingNeighbours(scenario);
  const largest = largestNeighbourhood(neighbours);
  const subsystem = subsystems(believedSystem(scenario));
  const { filter, clock, seed, steps } = scenario;
  const { shape, options } = filter;
  const isNonlinear = hasNonlinearSensors(scenario.system);
  return (node) => {
    const members = neighbourhood(node, neighbours[node]);
    const inReach = shape ? withinHops(node, neighbours, shape.reach) : members;
    const sensorless = inReach.filter((member) => sensorSize(scenario.system, member) === 0);
    return {
      type: "setup",
      run,
      node,
      members: members.map((member) => ({ node: member, id: scenario.nodes[member].id })),
      system: subsystem(inReach),
      algorithm: nodeAlgorithm(scenario, node),
      arithmetic: filter.arithmetic,
      ...(isNonlinear && { linearise: filter.linearise ?? "extended" }),
      weights: filter.weights,
      designedWeights: scenario.designedWeights?.[node],
      ...(shape && {
        general: {
          shape,
          options,
          count: neighbours.length,
          inReach,
          graph: inReach.map((member) => neighbours[member]),
        },
      }),
      ...(sensorless.length > 0 && { sensorless }),
      ...(defenceNames(filter).length > 0 && {
        defences: { ...defencesIn(filter), ids: inReach.map((member) => scenario.nodes[member].id) },
      }),
      largestNeighbourhood: largest,
      rounds: filter.rounds,
      seed,
      steps,
      deadlineMs: clock.deadlineMs,
      patienceMs: clock.patienceMs,
    };
  };
}
