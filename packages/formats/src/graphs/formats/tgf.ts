import { isNumber } from "../cells.ts";
import type { RawGraph } from "../raw-graph.ts";
import { isWhole, linesOf, wordsOf } from "./lines.ts";

/** Nodes with their labels, then a line that is "#", then links with theirs. */
function sectionsOf(text: string, divider: RegExp) {
  const lines = [...linesOf(text)].map(({ line, text }) => ({ line, text, words: wordsOf(text) }));
  const isData = ({ text }: { text: string }) => !text.startsWith("#");
  const first = lines.findIndex(isData);
  const found = lines.findIndex(({ text }, at) => at > first && divider.test(text));
  const end = found < 0 ? lines.length : found;
  return { nodes: lines.slice(0, end).filter(isData), links: lines.slice(end).filter(isData) };
}

/** An edge list may also have an empty comment in it, so the two parts must fit. */
export function looksLikeTgf(text: string, graph: RawGraph): boolean {
  if (!/^[ \t]*#[ \t]*$/m.test(text)) return false;
  const { nodes, links } = sectionsOf(text, /^#$/);
  const ids = new Set(nodes.map(({ words }) => words[0]));
  if (nodes.length < 2 || links.length === 0) return false;
  const namesNumbers = nodes.every(({ words }) => isWhole(words[0]) && !isNumber(words[1]));
  if (namesNumbers && links.every(({ words }) => isWhole(words[1]))) return true;
  if (ids.size < nodes.length || !links.every(({ words }) => ids.has(words[0]) && ids.has(words[1]))) return false;
  const mayBeLink = ([id, label]: string[]) => label !== id && (ids.has(label) || isNumber(label));
  if (nodes.every(({ words }) => mayBeLink(words)))
    graph.refuse('the lines above "#" may be links, or the nodes of a TGF file. Set format to edges or tgf');
  return true;
}

/** The Trivial Graph Format. */
export function readTgf(graph: RawGraph, text: string): void {
  const { nodes, links } = sectionsOf(text, /^#/);
  if (links.length === 0 && !/^[ \t]*#/m.test(text))
    graph.refuse('TGF has a line "#" between its nodes and its links. If each row is a link, set format to edges');
  for (const { line, words } of nodes) {
    const attributes = graph.declare(words[0], line);
    if (words.length > 1) attributes.set("label", words.slice(1).join(" "));
  }
  for (const { line, words } of links) {
    graph.edge(words[0], words[1], line);
    graph.weigh(words[2]);
  }
}
