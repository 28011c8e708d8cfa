import { decodeHTMLStrict } from "entities/decode";
import { FILE_LIMITS } from "../../limits.ts";
import { lineEndsIn } from "../../text/line-ends.ts";
import type { RawGraph } from "../raw-graph.ts";

interface Pair {
  readonly key: string;
  readonly line: number;
  readonly value: string | Pair[];
}

const TOKEN = /\n|#[^\n]*|"[^"]*"?|\[|\]|[^\s[\]"]+/g;

function unquoted(token: string): string {
  return token.startsWith('"') ? decodeHTMLStrict(token.slice(1, -1)) : token;
}

/** GML is nested lists of keys and values. */
function parseGml(graph: RawGraph, text: string): Pair[] {
  const open: Pair[][] = [[]];
  let line = 1;
  let key: string | undefined;
  for (const [token] of text.matchAll(TOKEN)) {
    if (token === "\n") line++;
    else if (token.startsWith("#")) continue;
    else if (token === "]" && key === undefined && open.length > 1) open.pop();
    else if (token === "]" || (key === undefined && !/^[a-z_]/i.test(token)))
      graph.refuse(`this is not valid GML: ${token.slice(0, 30)} is out of place`, line);
    else if (key === undefined) key = token.toLowerCase();
    else {
      const value = token === "[" ? [] : unquoted(token);
      open[open.length - 1].push({ key, line, value });
      if (Array.isArray(value) && open.push(value) > FILE_LIMITS.nesting)
        graph.refuse(`lists are nested more than the limit of ${FILE_LIMITS.nesting} deep`, line);
      line += lineEndsIn(token);
      key = undefined;
    }
  }
  return open.length === 1 && key === undefined
    ? open[0]
    : graph.refuse("this is not valid GML: it ends in the middle of a list", line);
}

export function readGml(graph: RawGraph, text: string): void {
  const top = parseGml(graph, text);
  const body = top.find(({ key }) => key === "graph")?.value;
  if (!Array.isArray(body)) graph.refuse("this GML has no graph [ … ]");
  const texts = (pairs: Pair["value"] | undefined) =>
    Array.isArray(pairs)
      ? pairs.flatMap(({ key, value }) => (typeof value === "string" ? [[key, value] as const] : []))
      : [];
  graph.isDirected = new Map(texts(body)).get("directed") === "1";
  graph.isUpsideDown = new Map(texts(top)).get("creator") === "yFiles";
  for (const { key, line, value } of body) {
    const fields = new Map(texts(value));
    if (key === "edge") {
      graph.edge(fields.get("source"), fields.get("target"), line);
      graph.weigh(fields.get("weight") ?? fields.get("value"));
    }
    if (key !== "node" || !Array.isArray(value) || fields.get("isgroup") === "1") continue;
    const attributes = graph.declare(fields.get("id"), line);
    for (const [name, field] of [...texts(value.find((pair) => pair.key === "graphics")?.value), ...fields])
      attributes.set(name, field);
    // NetworkX writes a list as its key again and again.
    const position = texts(value).filter(([name]) => name === "pos");
    if (position.length > 0) attributes.set("pos", position.map(([, part]) => part).join());
  }
}
