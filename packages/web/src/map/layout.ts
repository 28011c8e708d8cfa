import type { Scenario } from "@dackf/protocol";
import { forceLink, forceManyBody, forceSimulation, forceX, forceY, type SimulationNodeDatum } from "d3-force";
import type { Pair } from "./geometry.ts";

const LINK_LENGTH = 30;

/** Where to draw each node: at its given position, or else where springs put it. The result is always the same. */
export function layOut({ nodes, links }: Pick<Scenario, "nodes" | "links">): Pair[] {
  const given = nodes.flatMap(({ position }) => (position ? [position] : []));
  if (given.length === nodes.length) return given;

  // The springs have a length of their own, so the given positions are brought to their scale and back.
  const middle = [0, 1].map(
    (axis) => given.reduce((total, place) => total + place[axis], 0) / Math.max(1, given.length),
  );
  const reach = Math.max(0, ...given.map(([x, y]) => Math.hypot(x - middle[0], y - middle[1])));
  const unit = reach > 0 ? reach / (LINK_LENGTH * Math.sqrt(given.length)) : 1;
  const bodies = nodes.map(
    ({ position }): SimulationNodeDatum =>
      position ? { fx: (position[0] - middle[0]) / unit, fy: (position[1] - middle[1]) / unit } : {},
  );
  const ticks = nodes.length > 300 ? 100 : 400;
  forceSimulation(bodies)
    .stop()
    .alphaDecay(1 - 0.001 ** (1 / ticks))
    .force("links", forceLink(links.map(([source, target]) => ({ source, target }))).distance(LINK_LENGTH))
    .force("apart", forceManyBody().strength(-120))
    // Pages are wider than they are high.
    .force("x", forceX().strength(0.03))
    .force("y", forceY().strength(0.09))
    .tick(ticks);
  return bodies.map(({ x = 0, y = 0 }) => [middle[0] + x * unit, middle[1] + y * unit]);
}
