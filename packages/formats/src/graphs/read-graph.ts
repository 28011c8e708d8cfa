import { type Link, pairKey } from "@dackf/estimation";
import type { ReadContext } from "../context.ts";
import { FILE_LIMITS } from "../limits.ts";
import { columnKey } from "../tables/rows.ts";
import { readTextOrSheet } from "../tables/table-file.ts";
import { flawInId, lookAlikeWarning } from "../text/ids.ts";
import { plural, quoted } from "../text/words.ts";
import { type Graph, TooManyLinks } from "./graph.ts";
import { placeNodes } from "./positions.ts";
import { RawGraph } from "./raw-graph.ts";
import { readInto } from "./recognise.ts";
import type { GraphFileSpec } from "./spec.ts";

/** The ids to use: the file's own, or those in the attribute that `id` names. */
function chooseIds(graph: RawGraph, { id: attribute }: GraphFileSpec, note: (message: string) => void): string[] {
  const nodes = [...graph.nodes];
  const ids = nodes.map(([id, attributes]) =>
    (attribute === undefined
      ? id
      : (attributes.get(columnKey(attribute)) ?? graph.refuse(`node ${id} has no ${quoted(attribute)} to be its id`))
    ).normalize(),
  );
  const seen = new Set<string>();
  for (const id of ids) {
    const flaw = flawInId(id) ?? (seen.has(id) ? "two nodes have this id" : undefined);
    if (flaw) graph.refuse(`${quoted(id)}: ${flaw}`);
    seen.add(id);
  }
  const labels = nodes.map(([, attributes]) => attributes.get("label"));
  const at = labels.findIndex((label, node) => label !== ids[node]);
  if (attribute === undefined && at >= 0 && labels.every(Boolean) && new Set(labels).size === labels.length) {
    note(
      `${graph.path}: node ${ids[at]} has the label ${quoted(labels[at] ?? "")}. To use the labels as ids, set id to label`,
    );
  }
  return ids;
}

/** Reads a graph that another tool wrote, and says what it merged or dropped. */
export async function readGraph(context: ReadContext, spec: GraphFileSpec): Promise<Graph> {
  const { note, warn } = context;
  for (const [a, b] of [
    ["x", "y"],
    ["latitude", "longitude"],
  ] as const) {
    if ((spec[a] === undefined) !== (spec[b] === undefined))
      context.refuse(spec[a] ? a : b, `${a} and ${b} go together`);
  }
  if (spec.format === "positions" && spec.radius === undefined)
    context.refuse("radius", "a table of positions needs a radius, within which nodes are linked");
  const path = context.pathOf(spec.file);
  context.opened(spec.file, path);
  const text = await readTextOrSheet(path, { ...spec, maxBytes: FILE_LIMITS.graphBytes, note, warn });
  const graph = new RawGraph(path);
  if (text.trim() === "") graph.refuse("the file is empty");
  const format = readInto(graph, text, spec, note);
  if (graph.nodes.size === 0) graph.refuse(`this is ${format} with no nodes`);
  if (graph.needsRadius && spec.radius === undefined)
    warn(`${path} has points and no links. To link those that are near each other, give a radius`);

  const ids = chooseIds(graph, spec, note);
  const lookAlikes = lookAlikeWarning(ids);
  if (lookAlikes) warn(`${path}: ${lookAlikes}`);
  const placement = placeNodes(graph, spec);
  const indices = new Map([...graph.nodes.keys()].map((id, node) => [id, node]));
  const edges = graph.edges.map(
    (ends) =>
      ends.map(
        (id) => indices.get(id) ?? graph.refuse(`a link leads to ${quoted(id)}, which is not among its nodes`),
      ) as unknown as Link,
  );
  const proper = edges.filter(([a, b]) => a !== b);
  const distinct = new Map(proper.map((link) => [pairKey(...link), link]));
  const dropped = [
    graph.isDirected && "direction is dropped, since links carry messages both ways",
    distinct.size < proper.length && `merged ${plural(proper.length - distinct.size, "parallel link")}`,
    proper.length < edges.length && `dropped ${plural(edges.length - proper.length, "link")} from a node to itself`,
    ...graph.weightRemarks(),
    ...graph.remarks,
  ];
  for (const link of spec.radius === undefined ? [] : placement.linksWithin(spec.radius))
    distinct.set(pairKey(...link), link);
  if (distinct.size > FILE_LIMITS.links) throw new TooManyLinks();
  note(
    [`read ${path} as ${format}: ${plural(ids.length, "node")} and ${plural(distinct.size, "link")}`, ...dropped]
      .filter(Boolean)
      .join("; "),
  );
  return {
    nodes: ids.map((id, node) => ({ id, ...(placement.positions[node] && { position: placement.positions[node] }) })),
    links: [...distinct.values()],
  };
}
