// YAML reads 007 and 1.10 as numbers, but as ids they are not 7 and 1.1.
import type { Scalar } from "yaml";
import type { Path } from "./source.ts";

/** The keys that hold ids or a name. A test holds this list to the schema. */
const NAME_KEYS = new Set<unknown>([
  ...["name", "id", "links", "between", "nodes"],
  ...["kill", "restart", "pause", "resume", "cut", "heal", "partition", "link"],
  ...["silent", "stick", "bias", "outliers", "repair"],
]);
const MAPS_BY_NODE = new Set<unknown>(["angles", "voltage", "jump", "file", "phases", "shift"]);

/** A plug-in's options may have any keys, and a network's `id` is a column, which may go by its number. */
export function holdsNames(path: Path): boolean {
  const key = path.findLast((part) => typeof part === "string");
  return NAME_KEYS.has(key) && !path.includes("options") && path[0] !== "network";
}

/** Whether a map there goes by node, so that its keys keep their spelling. In any other, the key 1.0 is 1. */
export function isKeyedByIds(path: Path): boolean {
  return MAPS_BY_NODE.has(path.findLast((part) => part !== "<<")) && !path.includes("options");
}

/** A number is as it was typed. */
export function textOf({ value, source }: Scalar): string {
  return typeof value === "number" && source !== undefined ? source : String(value);
}
