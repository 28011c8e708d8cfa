import { InputError } from "@dackf/estimation";
import { count, quoted } from "@dackf/formats";
import {
  type Alias,
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type YAMLMap,
} from "yaml";
import { LIMITS } from "../limits.ts";
import { keyName, type Path, type Source } from "./source.ts";
import { holdsNames, isKeyedByIds, textOf } from "./spelling.ts";

/** A parsed YAML or JSON file. */
export class Document implements Source {
  readonly value: unknown;
  private readonly lines = new LineCounter();
  private readonly root: ParsedNode | null;
  private readonly targets = new Map<Alias, ParsedNode>();
  private readonly anchors = new Map<string, ParsedNode>();
  private valueCount = 0;

  constructor(
    private readonly file: string,
    text: string,
    /** Where the text stands in a topology, if it is only one value of it. */
    place: Path = [],
  ) {
    // Text pasted from a web page or a word processor is indented with no-break spaces.
    const plain = text.replaceAll("\u00a0", " ");
    const documents = [...new Composer({ uniqueKeys: false }).compose(this.tokens(plain), true, plain.length)];
    for (const { errors } of documents)
      if (errors[0]) this.refuse(errors[0].pos[0], `this is not valid YAML or JSON: ${errors[0].message}`);
    const filled = documents.filter(({ contents }) => contents && !(isScalar(contents) && contents.value === null));
    if (filled.length === 0) this.refuse(0, "the file is empty");
    if (filled.length > 1)
      this.refuse(filled[1].range[0], "a second document starts here, and a file may hold only one");
    this.root = filled[0].contents;
    this.value = this.convert(this.root, 0, false, place);
  }

  locate(path: Path): string {
    return [`${this.file}:${this.lines.linePos(this.offsetOf(path)).line}`, keyName(path)].filter(Boolean).join(": ");
  }

  private *tokens(text: string): Generator<CST.Token> {
    const parser = new Parser(this.lines.addNewLine);
    this.lines.addNewLine(0);
    for (const lexeme of new Lexer().lex(text)) {
      yield* parser.next(lexeme);
      if (parser.stack.length > LIMITS.nesting + 2) this.refuseNesting(parser.offset);
    }
    yield* parser.end();
  }

  /** Ours and not the parser's own, so that the limits are on what aliases expand to, and not on how many there are. */
  private convert(node: ParsedNode | null, depth: number, isCopy: boolean, keys: Path): unknown {
    if (!node) return null;
    const [offset] = node.range;
    if (depth > LIMITS.nesting) this.refuseNesting(offset);
    if (++this.valueCount > LIMITS.expandedValues) {
      this.refuse(
        offset,
        `with its aliases expanded, the file has more than the limit of ${count(LIMITS.expandedValues)} values`,
      );
    }
    if (isAlias(node)) {
      const target = this.targets.get(node) ?? this.anchors.get(node.source);
      if (!target) this.refuse(offset, `the alias *${node.source} has no anchor before it`);
      this.targets.set(node, target);
      return this.convert(target, depth + 1, true, keys);
    }
    if (node.anchor && !isCopy) this.anchors.set(node.anchor, node);
    if (isSeq(node)) return node.items.map((item) => this.convert(item, depth + 1, isCopy, keys));
    if (isMap(node)) return this.convertMap(node, depth, isCopy, keys);
    return textOf(node) !== String(node.value) && holdsNames(keys) ? textOf(node) : node.value;
  }

  private convertMap(map: YAMLMap.Parsed, depth: number, isCopy: boolean, keys: Path): object {
    const own = new Map<string, unknown>();
    const merged: [string, unknown][] = [];
    for (const { key, value } of map.items) {
      if (!isScalar(key)) this.refuse(map.range[0], "a key must be a plain word");
      const name = isKeyedByIds(keys) ? textOf(key) : String(key.value);
      const converted = this.convert(value, depth + 1, isCopy, [...keys, name]);
      if (own.has(name)) this.refuse(key.range[0], `${name.slice(0, 60)}: the key ${quoted(name)} appears twice`);
      if (name !== "<<") own.set(name, converted);
      else for (const base of [converted].flat().reverse()) merged.push(...Object.entries(base ?? {}));
    }
    return Object.fromEntries([...merged, ...own]);
  }

  /** Of as much of the path as the file has. */
  private offsetOf(path: Path): number {
    const resolved = (found: unknown) => (isAlias(found) ? this.targets.get(found) : found);
    let node: unknown = this.root;
    let offset = this.root?.range[0] ?? 0;
    for (const part of path) {
      let marker: unknown;
      if (isMap(node)) {
        const pair = node.items.find(
          ({ key }) => isScalar(key) && (textOf(key) === part || String(key.value) === part),
        );
        [marker, node] = [pair?.key, resolved(pair?.value)];
      } else if (isSeq(node) && typeof part === "number") {
        [marker, node] = [node.items[part], resolved(node.items[part])];
      }
      if (!marker) return offset;
      offset = (marker as ParsedNode).range[0];
    }
    return offset;
  }

  private refuseNesting(offset: number): never {
    this.refuse(offset, `lists and maps are nested more than the limit of ${LIMITS.nesting} deep`);
  }

  private refuse(offset: number, message: string): never {
    throw new InputError(`${this.file}:${Math.max(1, this.lines.linePos(offset).line)}: ${message}`);
  }
}

/** Reads one value as a topology file would spell it. `origin` names it in an error, and `place` is where it goes. */
export function parseValue(origin: string, text: string, place?: Path): unknown {
  return new Document(origin, text, place).value;
}
