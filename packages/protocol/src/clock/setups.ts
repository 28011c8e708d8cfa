import { neighbourhood, subsystems, withinHops } from "@dackf/estimation";
import { largestNeighbourhood, nodeAlgorithm, type Scenario, talkingNeighbours } from "../scenario.ts";
import type { Setup } from "../wire/control-messages.ts";

/** Returns a function that gives each node its own neighbourhood, and nothing on the rest of the network. */
export function nodeSetups(scenario: Scenario, run: string): (node: number) => Setup {
  const neighbours = talkingNeighbours(scenario);
  const largest = largestNeighbourhood(neighbours);
  const subsystem = subsystems(scenario.system);
  const { filter, clock, seed, steps } = scenario;
  const { shape, options } = filter;
  return (node) => {
    const members = neighbourhood(node, neighbours[node]);
    const inReach = shape ? withinHops(node, neighbours, shape.reach) : members;
    return {
      type: "setup",
      run,
      node,
      members: members.map((member) => ({ node: member, id: scenario.nodes[member].id })),
      system: subsystem(inReach),
      algorithm: nodeAlgorithm(scenario, node),
      arithmetic: filter.arithmetic,
      weights: filter.weights,
      designedWeights: scenario.designedWeights?.[node],
      ...(shape && { general: { shape, options, count: neighbours.length, inReach } }),
      largestNeighbourhood: largest,
      rounds: filter.rounds,
      seed,
      steps,
      deadlineMs: clock.deadlineMs,
      patienceMs: clock.patienceMs,
    };
  };
}
