import type { RawGraph } from "../raw-graph.ts";
import { expectCount, linesOf, numberAt, numberNodes, wordsOf } from "./lines.ts";

const BANNER =
  /^[ \t]*%+ ?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|complex|pattern)\s+(general|symmetric|skew-symmetric|hermitian)/im;

/** The row and column of each value of an array. It goes column by column, and a symmetric one gives its lower triangle. */
function* arrayPlaces(size: number, symmetry: string): Generator<string[]> {
  for (let column = 1; column <= size; column++) {
    const top = symmetry === "general" ? 1 : column + (symmetry === "skew-symmetric" ? 1 : 0);
    for (let row = top; row <= size; row++) yield [String(row), String(column)];
  }
}

export function readMatrixMarket(graph: RawGraph, text: string): void {
  const [, layout, field, symmetry] =
    BANNER.exec(text)?.map((word) => word.toLowerCase()) ??
    graph.refuse('Matrix Market starts with a line such as "%%MatrixMarket matrix coordinate real general"');
  const [head, ...entries] = linesOf(text, /^[%#]/);
  if (!head) graph.refuse("this Matrix Market file does not give its size");
  const [rows, columns, stated] = wordsOf(head.text);
  const idOf = numberNodes(graph, rows, head.line);
  if (rows !== columns)
    graph.refuse(`an adjacency matrix must be square, and this one is ${rows} by ${columns ?? "nothing"}`, head.line);
  const size = graph.nodes.size;
  const triangle = (size * (size + (symmetry === "skew-symmetric" ? -1 : 1))) / 2;
  const arraySize = symmetry === "general" ? size * size : triangle;
  const expected = layout === "array" ? arraySize : numberAt(graph, stated, head.line);
  expectCount(graph, "entries", expected, entries.length, head.line);

  const places = arrayPlaces(size, symmetry);
  const unmirrored = new Set<string>();
  for (const { line, text } of entries) {
    const [row, column, re, im] = [...(layout === "array" ? places.next().value : []), ...wordsOf(text)];
    const [from, to] = [idOf(row, line), idOf(column, line)];
    const real = field === "pattern" ? 1 : numberAt(graph, re, line);
    if (!graph.isEntryLink(field === "complex" ? Math.hypot(real, numberAt(graph, im, line)) : real)) continue;
    // An entry and its mirror image are one link.
    if (unmirrored.delete(`${to} ${from}`)) continue;
    graph.edge(from, to);
    if (from !== to) unmirrored.add(`${from} ${to}`);
  }
  graph.isDirected = symmetry === "general" && unmirrored.size > 0;
}
