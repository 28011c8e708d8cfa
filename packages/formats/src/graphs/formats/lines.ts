// What the formats with one record on each line have in common.
import { range } from "@dackf/estimation";
import { FILE_LIMITS } from "../../limits.ts";
import { parseReal } from "../../text/numbers.ts";
import { count, quoted } from "../../text/words.ts";
import type { RawGraph } from "../raw-graph.ts";

export interface Line {
  readonly line: number;
  readonly text: string;
}

/** The lines that are neither blank nor comments, trimmed. */
export function* linesOf(text: string, comment?: RegExp): Generator<Line> {
  for (const [at, whole] of text.split("\n").entries()) {
    const trimmed = whole.trim();
    if (trimmed && !comment?.test(trimmed)) yield { line: at + 1, text: trimmed };
  }
}

/** Splits at spaces, except inside quotes. */
export function wordsOf(text: string): string[] {
  return Array.from(text.matchAll(/"([^"]*)"(?!\S)|\S+/g), ([word, inside]) => inside ?? word);
}

export function isWhole(word: string | undefined): boolean {
  return /^\d+$/.test(word ?? "");
}

export function numberAt(graph: RawGraph, word: string | undefined, line: number): number {
  return parseReal(word ?? "") ?? graph.refuse(word ? `${quoted(word)} is not a number` : "a number is missing", line);
}

/** Declares nodes by their count, and returns what turns a node's number into its id. */
export function numberNodes(
  graph: RawGraph,
  size: string | undefined,
  line: number,
  first = 1,
): (word: string | undefined, line: number) => string {
  if (!isWhole(size)) graph.refuse("this line must give the number of nodes", line);
  if (Number(size) > FILE_LIMITS.nodes)
    graph.refuse(`it has more than the limit of ${count(FILE_LIMITS.nodes)} nodes`, line);
  for (const node of range(Number(size))) graph.declare(String(first + node));
  return (word, at) => {
    if (word === undefined) graph.refuse("a link needs two ids", at);
    const id = String(parseReal(word));
    return graph.nodes.has(id)
      ? id
      : graph.refuse(`${quoted(word)} is not a node's number, from ${first} to ${first + Number(size) - 1}`, at);
  };
}

/** A file that was cut short shows only in its counts. */
export function expectCount(graph: RawGraph, what: string, stated: number, found: number, line: number): void {
  if (stated !== found) graph.refuse(`the number of ${what} should be ${stated}, but the file has ${found}`, line);
}
