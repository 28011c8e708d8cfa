/** An undirected link between two nodes, by index. */
export type Link = readonly [number, number];

/** Each node's neighbours in ascending order. Sums follow that order, so that every driver gives the same bits. */
export function neighbourLists(nodeCount: number, links: readonly Link[]): number[][] {
  const neighbours = Array.from({ length: nodeCount }, (): number[] => []);
  for (const [a, b] of links) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  for (const list of neighbours) list.sort((a, b) => a - b);
  return neighbours;
}

/** A node and its neighbours, in ascending order. */
export function neighbourhood(node: number, neighbours: readonly number[]): number[] {
  return [...neighbours, node].sort((a, b) => a - b);
}

/** The nodes that are no more than `hops` away, with the node itself, in ascending order. */
export function withinHops(node: number, neighbours: readonly (readonly number[])[], hops: number): number[] {
  const found = new Set([node]);
  for (let hop = 0, edge = [node]; hop < hops && edge.length > 0; hop++)
    edge = edge.flatMap((near) => neighbours[near].filter((next) => !found.has(next) && found.add(next)));
  return [...found].sort((a, b) => a - b);
}

/** The groups of nodes that can reach each other, each in ascending order. */
export function connectedComponents(neighbours: readonly (readonly number[])[]): number[][] {
  const seen = new Uint8Array(neighbours.length);
  const components: number[][] = [];
  for (let first = 0; first < neighbours.length; first++) {
    if (seen[first]) continue;
    seen[first] = 1;
    const members = [first];
    for (const member of members) {
      for (const next of neighbours[member]) {
        if (seen[next]) continue;
        seen[next] = 1;
        members.push(next);
      }
    }
    components.push(members.sort((a, b) => a - b));
  }
  return components;
}

/** The number of hops from one node to each, or −1 where there is no path. */
export function hopsFrom(start: number, neighbours: readonly (readonly number[])[]): Int32Array {
  const hops = new Int32Array(neighbours.length).fill(-1);
  hops[start] = 0;
  const queue = [start];
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      queue.push(next);
    }
  }
  return hops;
}

/** One number for a link, whichever way round its ends are. */
export function pairKey(a: number, b: number): number {
  return Math.min(a, b) * 2 ** 24 + Math.max(a, b);
}
