import { type ClusterStatementASTNode, DotSyntaxError, type LiteralASTNode, parse } from "@ts-graphviz/ast";
import { count, quoted } from "../../text/words.ts";
import type { RawGraph } from "../raw-graph.ts";
import { isMark, statementsOf, type Term, termsOf } from "./dot-terms.ts";

/** The library takes a frame of the stack for each link in a -- b -- c. */
const LONGEST_CHAIN = 2000;

/** Each id and block is written as its place among the terms, so that the library sees no awkward text. */
function parseStatement(graph: RawGraph, terms: readonly Term[]): ClusterStatementASTNode {
  const refuse = (flaw: string) =>
    graph.refuse(`${flaw}: ${quoted(terms.map(({ text }) => text).join(" "))}`, terms[0].line);
  if (terms.filter((term) => isMark(term, "--", "->")).length > LONGEST_CHAIN)
    refuse(`this statement chains more than the limit of ${count(LONGEST_CHAIN)} links`);
  const source = terms.map(({ kind, text }, at) => (kind === "mark" ? text : at)).join(" ");
  try {
    return parse(source, { startRule: "ClusterStatements", maxEdgeChainDepth: LONGEST_CHAIN })[0];
  } catch (error) {
    if (!(error instanceof DotSyntaxError)) throw error;
    return refuse("this is not valid DOT");
  }
}

/** Returns the nodes that the terms mention, since a link to a subgraph is a link to all of them. */
function readBlock(graph: RawGraph, block: readonly Term[], outerWeight?: string): string[] {
  let defaultWeight = outerWeight;
  const mentioned = new Set<string>();
  for (const terms of statementsOf(block)) {
    const statement = parseStatement(graph, terms);
    const termAt = ({ value }: LiteralASTNode) => terms[Number(value)];
    const readEnd = (id: LiteralASTNode) => {
      const { text, terms: inside } = termAt(id);
      const ids = inside ? readBlock(graph, inside, defaultWeight) : [text];
      for (const one of ids) {
        graph.node(one);
        mentioned.add(one);
      }
      return ids;
    };
    const attributes = new Map<string, string>();
    for (const child of statement.children)
      if (child.type === "Attribute") attributes.set(termAt(child.key).text.toLowerCase(), termAt(child.value).text);

    if (statement.type === "AttributeList" && statement.kind === "Edge") {
      defaultWeight = attributes.get("weight") ?? defaultWeight;
    } else if (statement.type === "Node") {
      for (const id of readEnd(statement.id))
        for (const [name, value] of attributes) graph.node(id).set(name, value.replaceAll("\\N", id));
    } else if (statement.type === "Edge") {
      const ends = statement.targets.map((end) => (end.type === "NodeRef" ? readEnd(end.id) : []));
      for (let at = 1; at < ends.length; at++) {
        for (const from of ends[at - 1]) {
          for (const to of ends[at]) {
            graph.edge(from, to);
            graph.weigh(attributes.get("weight") ?? defaultWeight);
          }
        }
      }
    }
  }
  return [...mentioned];
}

export function readDot(graph: RawGraph, text: string): void {
  const terms = termsOf(graph, text).filter((term) => !isMark(term, "strict", ";"));
  const graphs = terms.filter(({ kind }) => kind === "block").length;
  if (graphs > 1) graph.refuse(`there must be one graph, and there are ${graphs}`);
  const body = terms.at(-1)?.terms;
  if (!body || terms.length > 3 || !isMark(terms[0], "graph", "digraph"))
    graph.refuse("this is not valid DOT: it must be graph { … } or digraph { … }", terms[0]?.line);
  graph.isDirected = terms[0].text === "digraph";
  readBlock(graph, body);
}
