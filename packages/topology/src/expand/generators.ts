import {
  connectedComponents,
  type Link,
  neighbourLists,
  pairKey,
  Random,
  RandomPurpose,
  range,
} from "@dackf/estimation";
import { count as counted, type Graph, linksWithin, type Position, TooManyLinks } from "@dackf/formats";
import { fail, type Source } from "../files/source.ts";
import { LIMITS } from "../limits.ts";
import type { GeneratedSpec } from "../schema/network.ts";

type Spec<Type> = Extract<GeneratedSpec, { type: Type }>;

export function generateGraph(source: Source, spec: GeneratedSpec): Graph {
  if (spec.type === "grid") return grid(source, spec);
  const { count } = spec;
  const chain = range(count - 1).map((node): Link => [node, node + 1]);
  switch (spec.type) {
    case "line":
      return numbered(count, chain, (node) => [node, 0]);
    case "ring":
      return numbered(count, count > 2 ? [...chain, [count - 1, 0]] : chain, onCircle(count));
    case "star":
      return numbered(
        count,
        chain.map(([, leaf]) => [0, leaf]),
        (node) => (node === 0 ? [0, 0] : onCircle(count - 1)(node - 1)),
      );
    case "complete":
      expectLinks((count * (count - 1)) / 2);
      return numbered(
        count,
        range(count).flatMap((b) => range(b).map((a): Link => [a, b])),
        onCircle(count),
      );
    case "geometric":
      return geometric(spec);
    case "small-world":
      if (spec.neighbours >= count)
        fail(
          source,
          ["network", "neighbours"],
          `a node cannot have ${spec.neighbours} neighbours among ${count} nodes`,
        );
      return numbered(count, smallWorld(spec), onCircle(count));
    case "scale-free":
      return numbered(count, scaleFree(spec));
  }
}

function numbered(count: number, links: readonly Link[], place?: (node: number) => Position): Graph {
  return {
    nodes: range(count).map((node) => ({ id: String(node + 1), ...(place && { position: place(node) }) })),
    links,
  };
}

function onCircle(count: number): (node: number) => Position {
  // Rounded, so that the scenario is the same under every JavaScript engine.
  const rounded = (value: number) => Math.round(value * 1e9) / 1e9 + 0;
  return (node) => [rounded(Math.sin((2 * Math.PI * node) / count)), rounded(Math.cos((2 * Math.PI * node) / count))];
}

function expectLinks(links: number): void {
  if (links > LIMITS.links) throw new TooManyLinks();
}

function grid(source: Source, spec: Spec<"grid">): Graph {
  const whole = spec.rows && spec.columns && spec.rows * spec.columns;
  const count = spec.count ?? whole ?? fail(source, ["network", "count"], "give count, or rows and columns");
  if (whole && whole !== count)
    fail(source, ["network", "count"], `${spec.rows} rows of ${spec.columns} make ${whole} nodes, not ${count}`);
  if (count > LIMITS.nodes)
    fail(source, ["network", "rows"], `that makes ${counted(count)} nodes, and the limit is ${counted(LIMITS.nodes)}`);
  const columns = spec.columns ?? Math.ceil(spec.rows ? count / spec.rows : Math.sqrt(count));
  const links: Link[] = [];
  for (let node = 0; node < count; node++) {
    if (node % columns > 0) links.push([node - 1, node]);
    if (node >= columns) links.push([node - columns, node]);
  }
  return numbered(count, links, (node) => [node % columns, 0 - Math.floor(node / columns)]);
}

function geometric({ count, radius, seed }: Spec<"geometric">): Graph {
  const random = new Random(seed, RandomPurpose.graph);
  const points = range(count).map((): Position => [random.uniform(), random.uniform()]);
  // About where such a graph becomes connected. Without a given radius, it grows until this one is.
  for (let reach = radius ?? Math.sqrt((Math.log(count) + 1) / (Math.PI * count)); ; reach *= 1.1) {
    const links = linksWithin(points, reach);
    if (radius || connectedComponents(neighbourLists(count, links)).length === 1)
      return numbered(count, links, (node) => points[node]);
  }
}

/** Watts and Strogatz: a ring lattice, with some links moved at random. */
function smallWorld({ count, neighbours, rewire, seed }: Spec<"small-world">): Link[] {
  expectLinks((count * neighbours) / 2);
  const random = new Random(seed, RandomPurpose.graph);
  const lattice = range(neighbours / 2).flatMap((hop) =>
    range(count).map((node): Link => [node, (node + hop + 1) % count]),
  );
  const taken = new Set(lattice.map(([a, b]) => pairKey(a, b)));
  return lattice.map(([from, to]) => {
    const moved = random.uniform() < rewire ? random.below(count) : to;
    if (moved === from || taken.has(pairKey(from, moved))) return [from, to];
    taken.delete(pairKey(from, to));
    taken.add(pairKey(from, moved));
    return [from, moved];
  });
}

/** Barabási and Albert: each new node links to earlier ones in proportion to the links that they have. */
function scaleFree({ count, attach, seed }: Spec<"scale-free">): Link[] {
  expectLinks(count * Math.min(attach, count));
  const random = new Random(seed, RandomPurpose.graph);
  const links: Link[] = [];
  for (let node = 1; node < count; node++) {
    const chosen = new Set(node <= attach ? range(node) : []);
    while (chosen.size < Math.min(attach, node)) chosen.add(links[random.below(links.length)][random.below(2)]);
    for (const earlier of chosen) links.push([earlier, node]);
  }
  return links;
}
