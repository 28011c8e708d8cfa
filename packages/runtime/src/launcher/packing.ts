import { connectedComponents, hopsFrom } from "@dackf/estimation";

type Neighbours = readonly (readonly number[])[];

/** Splits the nodes into groups whose sizes differ by one at most, with few links between groups. */
export function packNodes(neighbours: Neighbours, groups: number): number[][] {
  const split = (nodes: number[], parts: number): number[][] => {
    if (parts === 1) return [nodes];
    const ordered = sweep(nodes, neighbours);
    const firstParts = parts >> 1;
    const cut = firstParts * Math.floor(nodes.length / parts) + Math.min(firstParts, nodes.length % parts);
    return [...split(ordered.slice(0, cut), firstParts), ...split(ordered.slice(cut), parts - firstParts)];
  };
  return split([...neighbours.keys()], Math.min(groups, neighbours.length));
}

/** The nodes from one far end of their graph to the other, so that any cut of the list is a short one. */
function sweep(nodes: readonly number[], neighbours: Neighbours): number[] {
  return connectedComponents(among(nodes, neighbours)).flatMap((places) => {
    const component = places.map((place) => nodes[place]);
    const links = among(component, neighbours);
    const farthest = (hops: Int32Array) => hops.reduce((best, count, at) => (count > hops[best] ? at : best), 0);
    const fromOneEnd = hopsFrom(farthest(hopsFrom(0, links)), links);
    return [...component.keys()].sort((a, b) => fromOneEnd[a] - fromOneEnd[b]).map((place) => component[place]);
  });
}

/** The graph of some of the nodes, numbered by their places in the list. */
function among(nodes: readonly number[], neighbours: Neighbours): number[][] {
  const places = new Map(nodes.map((node, place) => [node, place]));
  return nodes.map((node) => neighbours[node].flatMap((neighbour) => places.get(neighbour) ?? []));
}
