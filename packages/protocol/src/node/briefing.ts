import type { Briefing } from "@dackf/algorithms";
import { sensorSize } from "@dackf/estimation";
import { lastPhaseOf } from "../scenario.ts";
import type { Setup } from "../wire/control-messages.ts";

/** The nodes whose sensors a setup's system has, in order. */
export function nodesInReach({ general, members }: Setup): readonly number[] {
  return general?.inReach ?? members.map(({ node }) => node);
}

/** How many complex components a node's sensor has, or 0 if it is out of reach. */
export function readingSizeIn(setup: Setup, node: number): number {
  const place = nodesInReach(setup).indexOf(node);
  return place < 0 ? 0 : sensorSize(setup.system, place);
}

export function lastPhaseIn({ rounds, general }: Setup): number {
  return lastPhaseOf({ rounds, shape: general?.shape });
}

/** What a setup tells the node's algorithm. */
export function briefingOf(setup: Setup): Briefing {
  const {
    node: index,
    members,
    general,
    algorithm,
    rounds,
    system,
    arithmetic,
    weights,
    designedWeights,
    seed,
  } = setup;
  return {
    algorithm,
    plugin: general?.shape.plugin,
    options: general?.options,
    phases: general?.shape.phases ?? rounds + 1,
    rounds,
    index,
    id: members.find(({ node }) => node === index)?.id ?? "",
    neighbours: members.map(({ node }) => node).filter((node) => node !== index),
    inReach: nodesInReach(setup),
    graph: general?.graph,
    reach: general?.shape.reach,
    // Protocol version 1 does not say, and the paper's algorithms never ask.
    count: general?.count ?? Number.NaN,
    system,
    arithmetic,
    linearise: setup.linearise,
    weights,
    designedWeights,
    largestNeighbourhood: setup.largestNeighbourhood,
    seed,
    soften: setup.defences?.soften,
    quarantine: setup.defences?.quarantine,
  };
}
