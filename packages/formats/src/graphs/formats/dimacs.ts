import { quoted } from "../../text/words.ts";
import type { RawGraph } from "../raw-graph.ts";
import { expectCount, isWhole, linesOf, numberNodes, wordsOf } from "./lines.ts";

export const DIMACS_PROBLEM = /^[ \t]*p[ \t]+(edges?|col|sp|max|min|asn|tw|td|ds)[ \t]+\d+[ \t]+\d+[ \t]*$/im;

/** A line "p KIND NODES LINKS", and then links as "e A B", "a A B WEIGHT" or "A B". */
export function readDimacs(graph: RawGraph, text: string): void {
  const [problem, ...lines] = linesOf(text, /^(c(\s|$)|[%#])/i);
  if (!DIMACS_PROBLEM.test(problem?.text ?? ""))
    graph.refuse('a DIMACS graph starts with a line such as "p edge 4 5"', problem?.line);
  const [, , nodes, links] = wordsOf(problem.text);
  const idOf = numberNodes(graph, nodes, problem.line);
  for (const { line, text } of lines) {
    const words = wordsOf(text.toLowerCase());
    const [kind, from, to, ...values] = isWhole(words[0]) ? ["e", ...words] : words;
    if (kind === "n") continue;
    if (kind !== "e" && kind !== "a")
      graph.refuse(`dackf does not read DIMACS lines of the kind ${quoted(kind)}`, line);
    graph.edge(idOf(from, line), idOf(to, line));
    graph.weigh(values.at(-1));
    graph.isDirected ||= kind === "a";
  }
  // Some files list each link both ways and count it once, and some the reverse.
  const found = graph.edges.length;
  if (found !== 2 * Number(links) && 2 * found !== Number(links))
    expectCount(graph, "links", Number(links), found, problem.line);
}
