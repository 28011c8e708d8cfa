import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/** The version of the run folder's format. A change to it needs a migration, so that older folders still open. */
export const FOLDER_VERSION = 1;

export const FILES = {
  scenario: "scenario.json",
  record: "record.jsonl",
  faults: "faults.jsonl",
  estimates: "estimates.csv",
  observations: "observations.csv",
  truth: "truth.csv",
  times: "times.csv",
  aside: "aside.bin",
  summary: "summary.json",
  logs: "logs",
  /** These exist only while the run is unfinished. */
  live: "live.json",
  recording: "recording.bin",
  reserve: "reserve.bin",
} as const;

export const NODE_TABLE_HEADER = "step,node,component,re,im";
export const TRUTH_HEADER = "step,component,re,im";

const LONGEST_NAME_BYTES = 150;

/** Users' text as part of a file name. Different texts give different names. */
function fileSafe(text: string): string {
  const escaped = text.replace(/[^\p{L}\p{N}._-]/gu, (character) =>
    Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
  if (Buffer.byteLength(escaped) <= LONGEST_NAME_BYTES) return escaped;
  return `${[...escaped].slice(0, 30).join("")}~${createHash("sha256").update(text).digest("hex").slice(0, 16)}`;
}

/** Each node's log file. Windows and macOS take `A` and `a` for one name, so the later node's gets its place too. */
export function nodeLogPaths(folder: string, nodes: readonly { readonly id: string }[]): string[] {
  const logs = join(folder, FILES.logs);
  // Release 0.1 gave both their plain names.
  const present = new Set(statSync(logs, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(logs) : []);
  const taken = new Set<string>();
  return nodes.map(({ id }, node) => {
    const stem = `node-${fileSafe(id)}`;
    const folded = stem.toUpperCase().toLowerCase().normalize("NFD");
    const isPlain = !taken.has(folded) || present.has(`${stem}.jsonl`);
    taken.add(folded);
    return join(logs, `${stem}${isPlain ? "" : `~${node + 1}`}.jsonl`);
  });
}

export function clockLogPath(folder: string): string {
  return join(folder, FILES.logs, "clock.jsonl");
}
