// Which nodes each file serves, and by which of its columns or channels.
import { isComtrade, recordExtension, recordFiles } from "../comtrade/record-files.ts";
import type { ReadContext } from "../context.ts";
import { findFiles, NODE_MARK, type RecordingFile } from "../recordings/find-files.ts";
import { unknownNode } from "../text/ids.ts";
import { quoted } from "../text/words.ts";
import { isMap, ofNode, type PhasesSpec } from "./spec.ts";

export interface Assignment {
  readonly file: RecordingFile;
  readonly isRecord: boolean;
  /** The nodes that may be in it, with the names of their phases. */
  readonly wanted: ReadonlyMap<string, readonly string[]>;
  /** Nothing but the file's contents says which of them are. */
  readonly isOpen: boolean;
}

/** `ids` are all the topology's. */
export async function assignFiles(
  context: ReadContext,
  spec: PhasesSpec,
  ids: readonly string[],
): Promise<Assignment[]> {
  const known = new Set(ids);
  for (const key of ["file", "phases", "shift"] as const) {
    const given = spec[key] ?? [];
    const unknown = isMap(given) ? Object.keys(given).find((id) => !known.has(id.normalize())) : undefined;
    if (unknown !== undefined) context.refuse(key, unknownNode(unknown, ids));
  }
  const files = await distinctFiles(context, spec);
  const hasMark = !isMap(spec.phases) && spec.phases.some((name) => name.includes(NODE_MARK));
  return files.flatMap(({ file, isRecord, names }): Assignment[] => {
    const named = names.filter((id) => known.has(id));
    const isOfMany = files.length > 1 || file.isNamedByPattern;
    const isLong = !isRecord && spec.node !== undefined;
    // A lone table's header shows whose it is. A lone record has only its name, unless its phases go by node.
    const goesByName = isOfMany
      ? !isLong && (named.length > 0 || !hasMark)
      : isRecord && !hasMark && !isMap(spec.phases) && ids.length > 1;
    const isOwned = isMap(spec.file) || goesByName;
    if (isOwned && named.length === 0) {
      const cure = isOfMany
        ? "file as a map from each node's id to its file"
        : "phases as a map from each node's id to its channels";
      if (spec.otherNodes !== "skip" || !isOfMany)
        context.refuse(
          "file",
          `${file.path} is not named after a node. Give ${cure}, since ${unknownNode(file.id, ids)}`,
        );
      context.note(`skipped ${file.path}, which belongs to no node of the topology`);
    }
    const wanted = new Map<string, readonly string[]>();
    for (const id of isOwned ? named : ids) {
      if (spec.unread?.includes(id)) continue;
      const phases = ofNode(spec.phases, id);
      if (phases) wanted.set(id, phases);
      else if (isOwned) context.refuse("phases", `give the phases of node ${quoted(id)}, in ${file.path}`);
    }
    return wanted.size > 0 ? [{ file, isRecord, wanted, isOpen: !isOwned && !isMap(spec.phases) }] : [];
  });
}

export function namesFor(id: string, names: readonly string[]): string[] {
  return names.map((name) => name.replaceAll(NODE_MARK, () => id));
}

/** Each file once, with the ids that its names stand for. A pattern finds all of a record's files, which count as one. */
async function distinctFiles(context: ReadContext, spec: PhasesSpec) {
  const written = new Map<string, string>();
  const found = findFiles({ ...context, opened: (given, path) => written.set(path, given) }, spec.file);
  const files = new Map<string, { file: RecordingFile; isRecord: boolean; names: string[] }>();
  for (const file of found) {
    if (found.length > 1 && /^(hdr|inf)$/.test(recordExtension(file.path) ?? "")) continue;
    const isRecord = await isComtrade(file.path);
    const { config: path, data } = isRecord ? recordFiles(file.path) : { config: file.path, data: undefined };
    for (const each of data ? [path, data] : [path]) context.opened(written.get(file.path) ?? "", each);
    const known = files.get(path) ?? { file: { ...file, path }, isRecord, names: [] };
    files.set(path, known);
    known.names.push(file.id.normalize());
  }
  return [...files.values()];
}
