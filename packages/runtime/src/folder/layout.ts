import { createHash } from "node:crypto";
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
export function fileSafe(text: string): string {
  const escaped = text.replace(/[^\p{L}\p{N}._-]/gu, (character) =>
    Buffer.from(character).toString("hex").toUpperCase().replace(/../g, "%$&"),
  );
  if (Buffer.byteLength(escaped) <= LONGEST_NAME_BYTES) return escaped;
  return `${[...escaped].slice(0, 30).join("")}~${createHash("sha256").update(text).digest("hex").slice(0, 16)}`;
}

export function nodeLogPath(folder: string, id: string): string {
  return join(folder, FILES.logs, `node-${fileSafe(id)}.jsonl`);
}

export function clockLogPath(folder: string): string {
  return join(folder, FILES.logs, "clock.jsonl");
}
