import { extname } from "node:path";
import { InputError } from "@dackf/estimation";
import { FILE_LIMITS } from "../limits.ts";
import { count, plural, quoted } from "../text/words.ts";
import { numberIn } from "./cells.ts";

/** A graph as a file has it: with any attributes, and with parallel links, loops and directions still in it. */
export class RawGraph {
  /** Each node's attributes, by name in lower case. */
  readonly nodes = new Map<string, Map<string, string>>();
  readonly edges: (readonly [string, string])[] = [];
  isDirected = false;
  /** Drawing tools count y downward. */
  isUpsideDown = false;
  /** The format has places, and no links. */
  needsRadius = false;
  /** What the reader left out or assumed, to tell the user. */
  readonly remarks: string[] = [];
  /** In lower case, and without a last ".gz". */
  readonly extension: string;
  private hasWeights = false;
  private weightlessLinks = 0;
  private hasZeroEntries = false;

  constructor(readonly path: string) {
    this.extension = extname(path.toLowerCase().replace(/\.gz$/, ""));
  }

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

  /** For a format whose links are what names its nodes. */
  join(from: string, to: string): void {
    this.node(from);
    this.node(to);
    this.edge(from, to);
  }

  /** Notes the weight of a listed link, which is a link whatever its weight. */
  weigh(written: string | undefined): void {
    const weight = written === undefined ? 1 : (numberIn(written) ?? 1);
    this.hasWeights ||= weight !== 1;
    if (weight === 0) this.weightlessLinks++;
  }

  /** Notes an entry of a matrix, where 0 is no link. */
  isEntryLink(weight: number): boolean {
    this.hasWeights ||= weight !== 0 && weight !== 1;
    this.hasZeroEntries ||= weight === 0;
    return weight !== 0;
  }

  /** What became of the weights, if there is anything to say. */
  weightRemarks(): string[] {
    if (!this.hasWeights) return [];
    return [
      "weights are dropped",
      ...(this.weightlessLinks > 0 ? [`kept ${plural(this.weightlessLinks, "link")} of weight 0, like any other`] : []),
      ...(this.hasZeroEntries ? ["an entry of 0 is no link"] : []),
    ];
  }

  refuse(message: string, line?: number): never {
    throw new InputError(`${this.path}${line ? `:${line}` : ""}: ${message}`);
  }
}
