import { type Link, pairKey } from "@dackf/estimation";
import { count, type Graph, quoted, TooManyLinks } from "@dackf/formats";
import type { NodeDescription, Scenario } from "@dackf/protocol";
import type { LoadContext } from "../context.ts";
import { fail } from "../files/source.ts";
import { LIMITS } from "../limits.ts";
import type { TopologySpec } from "../schema/topology.ts";
import { generateGraph } from "./generators.ts";
import { idText, NodeIndex } from "./node-index.ts";

/** The nodes and links of `network`, `nodes` and `links` together. Each link comes once, the lower index first. */
export async function expandNetwork(
  context: LoadContext,
  spec: TopologySpec,
): Promise<Pick<Scenario, "nodes" | "links"> & { index: NodeIndex }> {
  const { source } = context;
  const listed = new Set<string>();
  spec.nodes.forEach(({ id }, place) => {
    const text = idText(id);
    if (listed.has(text)) fail(source, ["nodes", place, "id"], `duplicate id ${quoted(text)}: each node needs its own`);
    listed.add(text);
  });
  const base = (spec.network && (await baseGraph(context, spec.network))) ?? {
    nodes: [...listed].map((id) => ({ id })),
    links: [],
  };
  if (base.nodes.length === 0) fail(source, ["nodes"], "there are no nodes. List them here, or give a network");

  const index = new NodeIndex(
    source,
    base.nodes.map(({ id }) => id),
  );
  const nodes: NodeDescription[] = [...base.nodes];
  spec.nodes.forEach(({ id, position, algorithm }, place) => {
    const node = index.find(id, ["nodes", place, "id"]);
    nodes[node] = { ...nodes[node], ...(position && { position }), ...(algorithm && { algorithm }) };
  });
  const links = [...base.links, ...spec.links.map((pair, place) => index.findPair(pair, ["links", place]))];
  const distinct = new Map(links.map(([a, b]): [number, Link] => [pairKey(a, b), a < b ? [a, b] : [b, a]]));
  return { nodes, links: [...distinct.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]), index };
}

export async function baseGraph(context: LoadContext, network: NonNullable<TopologySpec["network"]>): Promise<Graph> {
  const { source } = context;
  try {
    // The importers are large, and most runs need none.
    return "file" in network
      ? await (await import("@dackf/formats/read-graph")).readGraph(context.within("network"), network)
      : generateGraph(source, network);
  } catch (error) {
    if (!(error instanceof TooManyLinks)) throw error;
    return fail(source, ["network"], `this graph has more than the limit of ${count(LIMITS.links)} links`);
  }
}
