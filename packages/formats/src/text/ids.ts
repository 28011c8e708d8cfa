import { FILE_LIMITS } from "../limits.ts";
import { closestWord, firstFew, plural, quoted } from "./words.ts";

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

export function silenceWarning(ids: readonly string[]): string {
  return `the recording has nothing from ${plural(ids.length, "node")}: ${firstFew(ids)}`;
}

/** Why a text cannot be an id, if it cannot. */
export function flawInId(id: string): string | undefined {
  if (id.trim() === "") return "an id cannot be empty";
  if (id.length > FILE_LIMITS.idLength) return `an id can have up to ${FILE_LIMITS.idLength} characters`;
  return /[\p{Cc}\p{Cs}]/u.test(id) ? "an id cannot hold control characters" : undefined;
}

/** A number's plain spelling, such as 1 for 01 or 1.0. Any other text stays as it is. */
export function plainSpelling(text: string): string {
  return /\d/.test(text) && Number.isFinite(Number(text)) ? String(Number(text)) : text;
}

/** In a map by node, the key 01 means node 1 if no node is spelt 01, and no other key means it. */
export function keyedByIds<Value>(map: Readonly<Record<string, Value>>, ids: readonly string[]): Record<string, Value> {
  const known = new Set(ids);
  const unclaimed = new Set(ids.filter((id) => !Object.hasOwn(map, id)));
  const idOf = (key: string) => (!known.has(key) && unclaimed.delete(plainSpelling(key)) ? plainSpelling(key) : key);
  return Object.fromEntries(Object.entries(map).map(([key, value]) => [idOf(key), value]));
}

export function unknownNode(id: string, ids: readonly string[]): string {
  const closest = /^\d+$/.test(id) ? undefined : closestWord(id, ids);
  const listed = `The nodes are ${ids.slice(0, 12).join(", ")}${ids.length > 12 ? `, … (${ids.length} in all)` : ""}`;
  return `there is no node ${quoted(id)}. ${closest ? `Did you mean ${quoted(closest)}?` : listed}`;
}

/** Splits a list at its commas, except those within a name. */
export function splitNames(list: string, isName: (text: string) => boolean): string[] {
  const names: string[] = [];
  for (const parts = list.split(","); parts.length > 0; ) {
    let length = parts.length;
    while (length > 1 && !isName(parts.slice(0, length).join(","))) length--;
    names.push(parts.splice(0, length).join(","));
  }
  return names;
}
