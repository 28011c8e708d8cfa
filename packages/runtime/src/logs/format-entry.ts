import { rounded } from "@dackf/formats/figures";
import { LEVEL_NUMBERS } from "../defaults.ts";
import type { LogEntry } from "./log-entry.ts";

const short = (value: unknown) => (typeof value === "number" ? String(rounded(value, 4)) : String(value));

function complexList(pairs: unknown): string | undefined {
  if (!Array.isArray(pairs)) return undefined;
  return pairs
    .map((pair) => (Array.isArray(pair) ? `${short(pair[0])}${pair[1] < 0 ? "" : "+"}${short(pair[1])}j` : short(pair)))
    .join(", ");
}

function story({ weights, local, estimate, error, notes, gatherMs, diffuseMs }: LogEntry): string[] {
  const shares = Object.entries(weights ?? {}).map(
    ([id, weight]) => `${id}:${typeof weight === "number" ? weight.toFixed(2) : weight}`,
  );
  const parts = {
    weights: shares.join(" "),
    local: complexList(local),
    estimate: complexList(estimate),
    error: complexList(error),
    notes: notes ? JSON.stringify(notes) : undefined,
    ms: `${Number(gatherMs).toFixed(1)}+${Number(diffuseMs).toFixed(1)}`,
  };
  return Object.entries(parts).flatMap(([name, text]) => (text ? [`${name} ${text}`] : []));
}

/** One line for people. Control characters are dropped, so a log cannot drive the terminal. */
export function formatEntry(entry: LogEntry): string {
  const time = new Date(entry.time).toTimeString().slice(0, 8) + String(1000 + (entry.time % 1000)).replace("1", ".");
  const level = Object.entries(LEVEL_NUMBERS).findLast(([, number]) => number <= entry.level)?.[0] ?? "trace";
  const who = entry.node === undefined ? "clock" : `node ${entry.node}`;
  const parts = [
    `${time} ${level.padEnd(5)} ${who.padEnd(8)} ${entry.msg}`,
    ...(entry.event === "step" ? story(entry) : []),
  ];
  return parts.join(" | ").replace(/\p{Cc}/gu, " ");
}
