// Changes some values of a topology file, and keeps the rest: its comments, its order and how its numbers are spelt.

import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isScalar,
  isSeq,
  type Node,
  parseAllDocuments,
  type ScalarTag,
  type Tags,
  visit,
  YAMLMap,
  YAMLSeq,
} from "yaml";
import type { Path } from "./source.ts";
import { textOf } from "./spelling.ts";
import { writeYaml } from "./yaml-output.ts";

const MERGE = "<<";
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

/** The yaml package would write the id 007 as 7. */
function keepingSpellings(tags: Tags): Tags {
  return tags.map((tag) => {
    if (typeof tag === "string" || tag.collection || !/:(int|float)$/.test(tag.tag)) return tag;
    const stringify: ScalarTag["stringify"] = (node, ...rest) => node.source ?? tag.stringify?.(node, ...rest) ?? "";
    return { ...tag, stringify };
  });
}

export class TopologyEditor {
  private readonly document: Document;
  private hasAliases = false;

  /** `text` is that of a topology which loads. */
  constructor(text: string) {
    const documents = parseAllDocuments(text.replaceAll("\u00a0", " "), { customTags: keepingSpellings });
    [this.document] = documents.filter(({ contents }) => isMap(contents));
    visit(this.document, {
      Alias: () => {
        this.hasAliases = true;
      },
    });
    // JSON is one map in flow style, which would be written on one line.
    const root = this.collectionAt([]);
    if (!root.flow || !isMap(root)) return;
    root.flow = false;
    for (const { value } of root.items) if (isSeq(value)) value.flow = false;
  }

  /** The text or the number there, as the file spells it. A list gives that of each entry. */
  textsAt(path: Path): string[] {
    const node = this.nodeAt(path);
    return (isSeq(node) ? node.items.map((item) => this.resolved(item)) : [node]).flatMap((item) =>
      isScalar(item) ? [item.source ?? String(item.value)] : [],
    );
  }

  /** None, unless there is a map there. */
  keysAt(path: Path): PropertyKey[] {
    const node = this.nodeAt(path);
    return isMap(node) ? node.items.map(({ key }) => (isScalar(key) ? key.value : key) as PropertyKey) : [];
  }

  lengthAt(path: Path): number {
    const node = this.nodeAt(path);
    return isSeq(node) ? node.items.length : 0;
  }

  set(path: Path, value: unknown): void {
    const [key] = path.slice(-1);
    const parent = this.collectionAt(path.slice(0, -1), key);
    const old = parent.get(key, true);
    const node = this.document.createNode(value, { flow: true, aliasDuplicateObjects: false });
    if (isNode(old)) {
      visit(old, { Node: (_, inner) => this.detach(inner) });
      Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
    }
    parent.set(key, node);
  }

  delete(path: Path): void {
    if (this.nodeAt(path) === undefined) return;
    this.set(path, null);
    const parent = this.collectionAt(path.slice(0, -1));
    if (isMap(parent)) this.spellOutMerge(parent);
    parent.delete(path.at(-1));
  }

  /** Gives each entry of a list its own line. */
  unfold(path: Path): void {
    this.collectionAt(path).flow = false;
  }

  /** `remark` goes above the file's own first comment. */
  yaml(remark: string): string {
    const document = this.document.clone();
    document.commentBefore = [` ${remark}`, document.commentBefore].filter(Boolean).join("\n");
    return writeYaml(document);
  }

  /** `ids` stay as they are spelt, even if JSON has no such number. */
  json(ids: readonly string[]): string {
    const nameOf = (key: unknown) => (isScalar(key) && ids.includes(textOf(key)) ? textOf(key) : String(key));
    const written = (given: unknown, depth: number): string => {
      const node = this.resolved(given);
      if (isScalar(node) && typeof node.value === "number" && node.source !== undefined) {
        if (JSON_NUMBER.test(node.source)) return node.source;
        if (ids.includes(node.source)) return JSON.stringify(node.source);
      }
      if (!isCollection(node)) return JSON.stringify(isScalar(node) ? node.value : node);
      if (isMap(node)) this.spellOutMerge(node);
      const entries = isMap(node)
        ? node.items.map(({ key, value }) => `${JSON.stringify(nameOf(key))}: ${written(value, depth + 1)}`)
        : node.items.map((item) => written(item, depth + 1));
      const [open, close] = isMap(node) ? "{}" : "[]";
      if (depth > 1 || entries.length === 0) return `${open}${entries.join(", ")}${close}`;
      const indent = `\n${"  ".repeat(depth)}`;
      return `${open}${entries.map((entry) => `${indent}  ${entry}`).join()}${indent}${close}`;
    };
    return `${written(this.document.contents, 0)}\n`;
  }

  private resolved(node: unknown): unknown {
    return isAlias(node) ? node.resolve(this.document) : node;
  }

  private mergedInto(map: YAMLMap): YAMLMap[] {
    const merged = this.resolved(map.get(MERGE, true));
    return (isSeq(merged) ? merged.items.map((item) => this.resolved(item)) : [merged]).filter(isMap);
  }

  private childOf(parent: unknown, key: unknown): unknown {
    if (!isCollection(parent)) return undefined;
    if (isSeq(parent) || parent.has(key)) return this.resolved(parent.get(key, true));
    return this.mergedInto(parent)
      .map((base) => this.childOf(base, key))
      .find((child) => child !== undefined);
  }

  private nodeAt(path: Path): unknown {
    return path.reduce<unknown>((node, key) => this.childOf(node, key), this.document.contents);
  }

  /** The map or list there, made if need be to hold `next`. Nothing else in the file refers to it. */
  private collectionAt(path: Path, next?: PropertyKey): YAMLMap | YAMLSeq {
    if (path.length === 0) return this.document.contents as YAMLMap;
    const [key] = path.slice(-1);
    const parent = this.collectionAt(path.slice(0, -1), key);
    const found = this.childOf(parent, key);
    const own: unknown = parent.get(key, true);
    if (isMap(own) || isSeq(own)) {
      this.detach(own);
      return own;
    }
    const made = isCollection(found) ? this.copyOf(found) : typeof next === "number" ? new YAMLSeq() : new YAMLMap();
    parent.set(key, made);
    return made;
  }

  /** Puts a copy of the node in the place of each alias of it. */
  private detach(node: Node): void {
    if (!node.anchor || !this.hasAliases) return;
    visit(this.document, { Alias: (_, alias) => (this.resolved(alias) === node ? this.copyOf(node) : undefined) });
    node.anchor = undefined;
  }

  private copyOf<Kind extends Node>(node: Kind): Kind {
    const copy = node.clone() as Kind;
    visit(copy, {
      Node(_, inner) {
        inner.anchor = undefined;
      },
    });
    return copy;
  }

  private spellOutMerge(map: YAMLMap): void {
    for (const base of this.mergedInto(map)) {
      this.spellOutMerge(base);
      for (const { key, value } of base.items)
        if (!map.has(String(key))) map.set(String(key), isNode(value) ? this.copyOf(value) : value);
    }
    map.delete(MERGE);
  }
}
