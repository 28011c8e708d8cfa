// @ts-graphviz/ast refuses or misreads some valid DOT: "a" + "b", comments inside a statement, [a=1][b=2], and a
// subgraph at a link's end. So the text is first cut into terms, and the library gets one plain statement at a time.

import { FILE_LIMITS } from "../../limits.ts";
import { lineEndsIn } from "../../text/line-ends.ts";
import type { RawGraph } from "../raw-graph.ts";

export interface Term {
  readonly line: number;
  /** A mark is punctuation, or a keyword in lower case. A block is what stands between braces. */
  readonly kind: "id" | "mark" | "block";
  readonly text: string;
  readonly terms?: Term[];
}

const SPACE = String.raw`\s+|//.*|#.*|/\*[^]*?\*/`;
const QUOTED = String.raw`"(?<quoted>[^"\\]*(?:\\[^][^"\\]*)*)"`;
const WORD = String.raw`(?<word>(?:-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\w$\u0080-\uffff])[\w$\u0080-\uffff]*)`;
const KEYWORD = /^(strict|graph|digraph|subgraph|node|edge)$/i;

/** Where the HTML string that opens at `start` ends. */
function endOfHtml(text: string, start: number): number | undefined {
  for (let at = start, depth = 0; at < text.length; at++) {
    if (text[at] === "<") depth++;
    else if (text[at] === ">" && --depth === 0) return at + 1;
  }
  return undefined;
}

/** DOT's only escapes are of a quote and of a line's end. Any other backslash is part of the text. */
function unescaped(quoted: string): string {
  return quoted.replace(/\\(.)/gs, (pair, next) => (next === '"' ? next : next === "\n" ? "" : pair));
}

export function termsOf(graph: RawGraph, text: string): Term[] {
  const token = new RegExp(`${SPACE}|${QUOTED}|${WORD}|(?<mark>--|->|[^])`, "y");
  const open: Term[][] = [[]];
  let line = 1;
  const refuse = (flaw: string) => graph.refuse(`this is not valid DOT: ${flaw}`, line);
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const { quoted, word, mark } = match.groups ?? {};
    const terms = open[open.length - 1];
    if (quoted !== undefined) {
      const isJoined = isMark(terms.at(-1), "+") && terms.at(-2)?.kind === "id";
      terms.push({ line, kind: "id", text: (isJoined ? terms.splice(-2)[0].text : "") + unescaped(quoted) });
    } else if (word) {
      terms.push(
        KEYWORD.test(word) ? { line, kind: "mark", text: word.toLowerCase() } : { line, kind: "id", text: word },
      );
    } else if (mark === "<") {
      token.lastIndex = endOfHtml(text, match.index) ?? refuse('a "<" is never closed');
      terms.push({ line, kind: "id", text: text.slice(match.index + 1, token.lastIndex - 1) });
    } else if (mark === "{") {
      const header = [-1, -2].find((at) => isMark(terms.at(at), "subgraph"));
      if (header) terms.splice(header);
      const inside: Term[] = [];
      terms.push({ line, kind: "block", text: "{", terms: inside });
      if (open.push(inside) > FILE_LIMITS.nesting)
        graph.refuse(`subgraphs are nested more than the limit of ${FILE_LIMITS.nesting} deep`, line);
    } else if (mark === "}" && open.length > 1) {
      if (isMark(terms.at(-1), "--", "->")) refuse("a link lacks its other end");
      open.pop();
    } else if (mark === '"' || mark === "}" || mark === "/") refuse(`a ${mark} is unmatched`);
    else if (mark === "[" && isMark(terms.at(-1), "]")) terms.pop();
    else if (mark) terms.push({ line, kind: "mark", text: mark });
    line += lineEndsIn(text.slice(match.index, token.lastIndex));
  }
  return open.length === 1 ? open[0] : refuse('a "{" is never closed');
}

export function isMark(term: Term | undefined, ...marks: string[]): boolean {
  return term?.kind === "mark" && marks.includes(term.text);
}

/** A statement needs no semicolon: it ends where the next one starts. Ports are left out. */
export function* statementsOf(terms: readonly Term[]): Generator<Term[]> {
  let statement: Term[] = [];
  let isInList = false;
  for (const [at, term] of terms.entries()) {
    const last = statement.at(-1);
    const mayEnd = !isInList && last && (last.kind !== "mark" || last.text === "]");
    if (mayEnd && (term.kind !== "mark" || isMark(term, ";", "graph", "node", "edge"))) {
      yield statement;
      statement = [];
    }
    if (isMark(term, "[", "]")) isInList = term.text === "[";
    const isBareAttribute = isInList && term.kind === "id" && !isMark(last, "=") && !isMark(terms[at + 1], "=");
    const isPort = !isInList && term.kind === "id" && isMark(last, ":");
    if (isPort) statement.pop();
    else if (!isInList && term.kind === "id" && isMark(last, ",") && statement.length > 1) {
      // "a, b" is as good as "{ a b }".
      const [before] = statement.splice(-2);
      statement.push({ ...before, kind: "block", terms: [...(before.terms ?? [before]), term] });
    } else if (!isBareAttribute && !isMark(term, ";") && !(isInList && isMark(term, ","))) statement.push(term);
  }
  if (statement.length > 0) yield statement;
}
