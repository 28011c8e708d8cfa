import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { count, quoted } from "../text/words.ts";

/** A graph as a file has it: with any attributes, and with parallel links, loops and directions still in it. */
export class RawGraph {
  /** Each node's attributes, by name in lower case. */
  readonly nodes = new Map<string, Map<string, string>>();
  readonly edges: (readonly [string, string])[] = [];
  isDirected = false;
  /** Drawing tools count y downward. */
  isUpsideDown = false;

  constructor(readonly path: string) {}

  /** Returns its attributes, to add to. */
  node(id: string): Map<string, string> {
    const attributes = this.nodes.get(id.normalize()) ?? new Map<string, string>();
    if (this.nodes.set(id.normalize(), attributes).size > FILE_LIMITS.nodes)
      this.refuse(`it has more than the limit of ${count(FILE_LIMITS.nodes)} nodes`);
    return attributes;
  }

  /** For a format that lists each node once. */
  declare(id: string | undefined, line?: number): Map<string, string> {
    if (id === undefined) this.refuse("a node has no id", line);
    if (this.nodes.has(id.normalize())) this.refuse(`duplicate id ${quoted(id)}: each node needs its own`, line);
    return this.node(id);
  }

  edge(from: string | undefined, to: string | undefined, line?: number): void {
    if (from === undefined || to === undefined) this.refuse("a link lacks its source or its target", line);
    if (this.edges.push([from.normalize(), to.normalize()]) > 2 * FILE_LIMITS.links)
      this.refuse(`it has more than the limit of ${count(FILE_LIMITS.links)} links`);
  }

  refuse(message: string, line?: number): never {
    throw new InputError(`${this.path}${line ? `:${line}` : ""}: ${message}`);
  }
}
