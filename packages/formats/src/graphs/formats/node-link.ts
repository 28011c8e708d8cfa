import * as z from "zod";
import type { RawGraph } from "../raw-graph.ts";

const fields = z.record(z.string(), z.unknown());
const nodeLinkSchema = z.object({
  directed: z.boolean().optional(),
  options: z.object({ type: z.string().optional() }).optional(),
  nodes: z.array(fields),
  links: z.array(fields).optional(),
  edges: z.array(fields).optional(),
});

/** NetworkX's ids can be tuples. */
function textOf(value: unknown): string | undefined {
  return value === undefined || value === null
    ? undefined
    : typeof value === "object"
      ? JSON.stringify(value)
      : String(value);
}

function parseJson(graph: RawGraph, text: string): unknown {
  try {
    // Python writes NaN where JSON has none, and a long whole number would lose its last digits.
    return JSON.parse(
      text.replace(/"(?:[^"\\]|\\.)*"|-?\bInfinity\b|\bNaN\b|(?<![\d.eE+-])-?\d{16,}(?![\d.eE])/g, (token) =>
        token.startsWith('"') ? token : /\d/.test(token) ? `"${token}"` : "null",
      ),
    );
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    graph.refuse(
      `this is not valid JSON: ${message.slice(0, 200)}`,
      position ? text.slice(0, Number(position)).split("\n").length : undefined,
    );
  }
}

/** As NetworkX, D3 and graphology write it. */
export function readNodeLink(graph: RawGraph, text: string): void {
  const { data } = nodeLinkSchema.safeParse(parseJson(graph, text));
  if (!data) graph.refuse('node-link JSON needs a list "nodes", and a list "links" or "edges", each of objects');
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
  for (const link of data.links ?? data.edges ?? [])
    graph.edge(endOf(link.source ?? link.from), endOf(link.target ?? link.to));
}
