import { InputError } from "@dackf/estimation";
import { keyName, type Path, type Source } from "./files/source.ts";
import { isKeyedByIds } from "./files/spelling.ts";

/** Values that replace the file's, by key, such as `{ "filter.rounds": 2, "faults.1.loss": 0.1 }`. Lists count from 1. */
export type Overrides = Readonly<Record<string, unknown>>;

export function pathOf(key: string): Path {
  const parts = key.split(/[.[\]]+/).filter(Boolean);
  if (parts.length === 0 || parts.includes("__proto__"))
    throw new InputError(`"${key}" is not a key of a topology file`);
  const isId = (at: number) => /^0\d/.test(parts[at]) && isKeyedByIds(parts.slice(0, at));
  return parts.map((part, at) => (/^\d+$/.test(part) && !isId(at) ? Number(part) - 1 : part));
}

function replaced(container: unknown, path: Path, depth: number, value: unknown): unknown {
  if (depth === path.length) return value;
  const part = path[depth];
  if (typeof part === "number") {
    const list: unknown = container ?? [];
    if (!Array.isArray(list) || part < 0 || part > list.length) {
      const why = Array.isArray(list)
        ? "Entries count from 1"
        : `Only a list's entries go by number, so set the whole of ${keyName(path.slice(0, depth))}`;
      throw new InputError(`${keyName(path.slice(0, depth + 1))}: the file has no such entry. ${why}`);
    }
    return list.toSpliced(part, 1, replaced(list[part], path, depth + 1, value));
  }
  // Leave a value of the wrong kind in place, for the schema to complain of.
  if (container !== undefined && (typeof container !== "object" || Array.isArray(container))) {
    if (depth === 0) return container;
    throw new InputError(
      `${keyName(path)}: ${keyName(path.slice(0, depth))} has no keys${Array.isArray(container) ? ". It is a list: give a number, counting from 1" : ""}`,
    );
  }
  const map = (container ?? {}) as Record<PropertyKey, unknown>;
  return { ...map, [part]: replaced(map[part], path, depth + 1, value) };
}

/** A file's options belong to its own algorithm, and go when another replaces that. */
function withoutStrayOptions(value: unknown, { "filter.algorithm": other }: Overrides): unknown {
  const { filter } = Object(value);
  const isReplaced = other !== undefined && filter?.algorithm !== undefined && filter.algorithm !== other;
  return isReplaced && filter.options ? { ...(value as object), filter: { ...filter, options: undefined } } : value;
}

/** The value with the overrides in it, and a source that does not blame the file for them. */
export function overridden(value: unknown, source: Source, overrides: Overrides): { value: unknown; source: Source } {
  const given = Object.entries(overrides).flatMap(([key, replacement]) =>
    replacement === undefined ? [] : [{ path: pathOf(key), replacement }],
  );
  const isOverridden = (path: Path) => given.some((override) => override.path.every((part, at) => part === path[at]));
  return {
    value: given.reduce(
      (result, { path, replacement }) => replaced(result, path, 0, replacement),
      withoutStrayOptions(value, overrides),
    ),
    source: {
      isOverridden,
      locate: (path) => (isOverridden(path) ? `the option that sets ${keyName(path)}` : source.locate(path)),
    },
  };
}
