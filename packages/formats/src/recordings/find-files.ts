import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, parse } from "node:path";
import type { ReadContext } from "../context.ts";
import type { RecordingSpec } from "./spec.ts";

export const NODE_MARK = "{node}";

export interface RecordingFile {
  readonly path: string;
  /** The node that its name stands for, should it have no column of ids. */
  readonly id: string;
  readonly isNamedByPattern: boolean;
}

/** A pattern in which * is any text, and {node} is an id, which it captures. */
export function patternOf(template: string): RegExp {
  const parts = template
    .split(/(\*|\{node\})/)
    .map((part) => (part === "*" ? ".*?" : part === NODE_MARK ? "(.+?)" : part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&")));
  return new RegExp(`^${parts.join("")}$`, "iu");
}

export function findFiles(context: ReadContext, written: RecordingSpec["file"]): RecordingFile[] {
  if (Array.isArray(written)) return findListed(context, written);
  const entries = Object.entries(written);
  if (entries.length === 0) context.refuse("file", "give at least one file");
  return entries.flatMap(([id, given]) =>
    findListed(context, [given.replaceAll(NODE_MARK, () => id)]).map(({ path }) => ({
      path,
      id,
      isNamedByPattern: true,
    })),
  );
}

function findListed(context: ReadContext, written: readonly string[]): RecordingFile[] {
  const files = written.flatMap((given) => {
    const path = context.pathOf(given);
    const isPattern = /\*|\{node\}/.test(basename(path)) && !existsSync(path);
    const pattern = patternOf(basename(path));
    const folder = dirname(path);
    const names = isPattern
      ? (existsSync(folder) ? readdirSync(folder) : []).filter((name) => !/^(\.|~\$)/.test(name) && pattern.test(name))
      : [basename(path)];
    if (names.length === 0) context.refuse("file", `no file matches ${path}`);
    return names.sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => {
      const captured = isPattern ? pattern.exec(name)?.[1] : undefined;
      context.opened(given, join(folder, name));
      return {
        path: join(folder, name),
        id: captured ?? parse(name.replace(/\.gz$/i, "")).name,
        isNamedByPattern: captured !== undefined,
      };
    });
  });
  return [...new Map(files.map((file) => [file.path, file])).values()];
}
