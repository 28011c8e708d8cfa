import { quoted } from "./suggest.ts";

/** Where ids come from the rows of a table, a slip of the keyboard makes one more node. This says so. */
export function lookAlikeWarning(ids: readonly string[]): string | undefined {
  const seen = new Map<string, string>();
  for (const id of ids) {
    const key = id
      .normalize("NFKC")
      .toLowerCase()
      .replace(/\s+|\.$/g, "");
    const twin = seen.get(key);
    if (twin !== undefined)
      return `${quoted(twin)} and ${quoted(id)} count as two nodes. If they are one, spell them alike`;
    seen.set(key, id);
  }
  return undefined;
}
