import * as z from "zod";
import { quoted } from "../../text/words.ts";
import type { RawGraph } from "../raw-graph.ts";
import { refuseUnread } from "../unread-formats.ts";

const fields = z.record(z.string(), z.unknown());
const nodeLinkSchema = z.object({
  directed: z.boolean().optional(),
  options: z.object({ type: z.string().optional() }).optional(),
  nodes: z.array(fields),
  links: z.array(fields).optional(),
  edges: z.array(fields).optional(),
});

/** NetworkX's ids can be tuples. */
export function textOf(value: unknown): string | undefined {
  return value === undefined || value === null
    ? undefined
    : typeof value === "object"
      ? JSON.stringify(value)
      : String(value);
}

/** As NetworkX, D3 and graphology write it. */
export function readNodeLink(graph: RawGraph, document: unknown): void {
  const { data } = nodeLinkSchema.safeParse(document);
  if (!data) graph.refuse('node-link JSON needs a list "nodes", and a list "links" or "edges", each of objects');
  const links = data.links ?? data.edges;
  const [other] = Object.entries(Object(document)).filter(
    ([key, value]) => key !== "nodes" && Array.isArray(value) && value.length > 0,
  );
  if (!links && other) graph.refuse(`if ${quoted(other[0])} lists the links, name it "links" or "edges"`);
  if (data.nodes.some((node) => node.id === undefined && fields.safeParse(node.data).data?.id !== undefined))
    refuseUnread(graph, "Cytoscape JSON");
  graph.isDirected = data.directed ?? data.options?.type === "directed";
  const haveIds = data.nodes.some((node) => (node.id ?? node.key) !== undefined);
  const ids = data.nodes.map((node, at) => {
    const id = haveIds ? textOf(node.id ?? node.key) : (textOf(node.name) ?? String(at));
    const attributes = graph.declare(id);
    for (const [name, value] of Object.entries({ ...node, ...fields.safeParse(node.attributes).data }))
      attributes.set(name.toLowerCase(), textOf(value) ?? "");
    return id;
  });
  // Where nodes have no ids, D3 refers to them by their place.
  const endOf = (end: unknown) =>
    !haveIds && typeof end === "number" ? (ids[end] ?? String(end)) : textOf(fields.safeParse(end).data?.id ?? end);
  for (const link of links ?? []) {
    graph.edge(endOf(link.source ?? link.from), endOf(link.target ?? link.to));
    graph.weigh(textOf(link.weight ?? link.value ?? fields.safeParse(link.attributes).data?.weight));
  }
}
