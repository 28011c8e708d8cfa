import parseDot, { type NodeId, type Stmt, type Subgraph } from "dotparser";
import type { RawGraph } from "../raw-graph.ts";

export function readDot(graph: RawGraph, text: string): void {
  let parsed: ReturnType<typeof parseDot>;
  try {
    // The package is CommonJS, so its default export may come wrapped.
    const parse = (parseDot as unknown as { default?: typeof parseDot }).default ?? parseDot;
    parsed = parse(text);
  } catch (error) {
    const { message, location } = error as Error & { location?: { start: { line: number } } };
    graph.refuse(`this is not valid DOT: ${message.slice(0, 200)}`, location?.start.line);
  }
  if (parsed.length !== 1) graph.refuse(`there must be one graph, and there are ${parsed.length}`);
  graph.isDirected = parsed[0].type === "digraph";

  /** Each returns the nodes that it mentions, since a link to a subgraph is a link to all of them. */
  const readEnd = (end: NodeId | Subgraph): string[] => {
    if (end.type === "subgraph") return (end.children ?? []).flatMap(readStatement);
    graph.node(String(end.id));
    return [String(end.id)];
  };
  const readStatement = (statement: Stmt): string[] => {
    if (statement.type === "subgraph") return readEnd(statement);
    if (statement.type === "node_stmt") {
      const [id] = readEnd(statement.node_id);
      for (const { id: name, eq } of statement.attr_list)
        if (typeof eq !== "object") graph.node(id).set(String(name).toLowerCase(), String(eq));
      return [id];
    }
    const ends = statement.type === "edge_stmt" ? statement.edge_list.map(readEnd) : [];
    for (let at = 1; at < ends.length; at++)
      for (const from of ends[at - 1]) for (const to of ends[at]) graph.edge(from, to);
    return ends.flat();
  };
  parsed[0].children.forEach(readStatement);
}
