import { plainSpelling, unknownNode } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import type { Id } from "../schema/values.ts";

/** An id's text. Accents are composed, since systems differ in how they store them. */
export function idText(id: Id): string {
  return String(id).normalize();
}

/** Finds nodes by their ids. */
export class NodeIndex {
  private readonly indices: Map<string, number>;

  constructor(
    private readonly source: Source,
    readonly ids: readonly string[],
  ) {
    this.indices = new Map(ids.map((id, node) => [id, node]));
  }

  find(id: Id, path: Path): number {
    const text = idText(id);
    // On a command line, 01 also means node 1 if no node is spelt 01.
    const node =
      this.indices.get(text) ?? (this.source.isOverridden?.(path) ? this.indices.get(plainSpelling(text)) : undefined);
    return node ?? fail(this.source, path, unknownNode(text, this.ids));
  }

  findPair(pair: readonly [Id, Id], path: Path): [number, number] {
    const [a, b] = pair.map((id, end) => this.find(id, [...path, end]));
    if (a === b) fail(this.source, path, `both ends are node ${this.ids[a]}: give two different nodes`);
    return [a, b];
  }
}
