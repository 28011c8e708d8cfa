import { InputError } from "@dackf/estimation";

export type Path = readonly PropertyKey[];

/** Where a topology's values came from, so that a message can name the place. */
export interface Source {
  /** "file:line: key" */
  locate(path: Path): string;
  /** Whether an option gave the value, and not the file. */
  isOverridden?(path: Path): boolean;
}

export function keyName(path: Path): string {
  return path
    .map((part, at) =>
      typeof part === "number" ? `[${part + 1}]` : `${at > 0 ? "." : ""}${String(part).slice(0, 60)}`,
    )
    .join("");
}

/** A source with no file behind it. */
export function namedSource(name: string): Source {
  return { locate: (path) => [name, keyName(path)].filter(Boolean).join(": ") };
}

export function fail(source: Source, path: Path, message: string): never {
  throw new InputError(`${source.locate(path)}: ${message}`);
}
