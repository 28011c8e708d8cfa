import { quoted } from "../../text/words.ts";
import { isNumber } from "../cells.ts";
import type { RawGraph } from "../raw-graph.ts";
import { readMatrix } from "./adjacency.ts";
import { expectCount, type Line, linesOf, numberAt, numberNodes, wordsOf } from "./lines.ts";

interface Section {
  readonly name: string;
  readonly line: number;
  readonly settings: readonly string[];
  readonly body: Line[];
}

/** In a project, these follow the network, each with a *Vertices of its own. */
const ANNOTATIONS = ["partition", "vector", "permutation", "cluster", "hierarchy"];

function sectionsOf(graph: RawGraph, text: string): Section[] {
  const sections: Section[] = [];
  let isAnnotation = false;
  for (const { line, text: content } of linesOf(text, /^(%|#|\/\*)/)) {
    const [, word, rest] = /^\*\s*([a-z]+)(.*)/i.exec(content) ?? [];
    const name = word?.toLowerCase();
    if (name === "network" || ANNOTATIONS.includes(name)) isAnnotation = name !== "network";
    else if (isAnnotation || name === "description") continue;
    else if (name) sections.push({ name, line, settings: wordsOf(rest), body: [] });
    else sections.at(-1)?.body.push({ line, text: content });
  }
  const networks = sections.filter(({ name }) => name === "vertices").length;
  if (networks !== 1 || sections[0].name !== "vertices")
    graph.refuse(`a Pajek file must hold one network, which starts with *Vertices, and this has ${networks}`);
  return sections;
}

function readVertices(graph: RawGraph, body: readonly Line[], idOf: ReturnType<typeof numberNodes>): void {
  const rows = body.map(({ line, text }) => ({ line, words: wordsOf(text) }));
  // NetworkX writes 0.0 0.0 for every node where it knows no positions.
  const hasPlaces = new Set(rows.map(({ words }) => words.slice(2, 4).join())).size > 1;
  const seen = new Set<string>();
  for (const { line, words } of rows) {
    const [number, label, x, y] = words;
    const id = idOf(number, line);
    if (seen.has(id)) graph.refuse(`vertex ${id} comes twice. Is a line such as *Edges missing?`, line);
    seen.add(id);
    const attributes = graph.node(id);
    if (label !== undefined) attributes.set("label", label);
    if (hasPlaces && isNumber(x) && isNumber(y)) attributes.set("x", x.replace(",", ".")).set("y", y.replace(",", "."));
  }
}

/** With two kinds of vertex, the matrix has a row for each of the first kind and a column for each of the second. */
function readPajekMatrix(graph: RawGraph, { body, line }: Section, firstKind: number): void {
  const ids = [...graph.nodes.keys()];
  const values = body.flatMap(({ line, text }) => wordsOf(text).map((word) => numberAt(graph, word, line)));
  const [height, width] = [firstKind || ids.length, ids.length - firstKind];
  expectCount(graph, "entries in the matrix", height * width, values.length, line);
  const rows = ids.slice(0, height).map((_, row) => values.slice(row * width, (row + 1) * width));
  if (!firstKind) {
    readMatrix(graph, { ids, weights: rows });
    return;
  }
  for (const [at, value] of values.entries())
    if (graph.isEntryLink(value)) graph.edge(ids[Math.floor(at / width)], ids[firstKind + (at % width)]);
}

export function readPajek(graph: RawGraph, text: string): void {
  const [vertices, ...sections] = sectionsOf(graph, text);
  const idOf = numberNodes(graph, vertices.settings[0], vertices.line);
  readVertices(graph, vertices.body, idOf);
  for (const section of sections) {
    const { name, body } = section;
    if (name === "matrix") {
      readPajekMatrix(graph, section, Number(vertices.settings[1]) || 0);
      continue;
    }
    if (!/^(arcs|edges|links)(list)?$/.test(name))
      graph.refuse(`${quoted(`*${name}`)} is not a part of Pajek's format that dackf reads`, section.line);
    graph.isDirected ||= name.startsWith("arcs") && body.length > 0;
    for (const { line, text } of body) {
      const [from, ...rest] = wordsOf(text);
      const isList = name.endsWith("list");
      for (const to of isList ? rest : [rest[0]]) graph.edge(idOf(from, line), idOf(to, line));
      if (!isList) graph.weigh(rest[1]);
    }
  }
}
