import * as z from "zod";
import { LEVEL_NUMBERS } from "../defaults.ts";

/** docs/logs.md says what each means. */
export const LOG_EVENTS = [
  "start",
  "standby",
  "end",
  "step",
  "link-up",
  "link-down",
  "link-healed",
  "link-cut",
  "trusted",
  "suspected",
  "late",
  "clock-found",
  "clock-lost",
  "refused",
  "precision",
  "output",
  "sent",
  "received",
  "connected",
  "waiting",
  "fault",
  "progress",
  "tick",
  "warning",
  "disconnected",
  "returned",
  "never-came",
  "all-dead",
  "cannot-restart",
  "clock-resumed",
  "quarantine",
  "release",
  "dropped",
];

const entrySchema = z.looseObject({
  level: z.number(),
  time: z.number(),
  msg: z.string().default(""),
  event: z.string().optional(),
  /** Absent on the clock's lines. */
  node: z.string().optional(),
  step: z.number().optional(),
});
export type LogEntry = z.infer<typeof entrySchema>;

const LINE_START = '{"level":';

/** Reads a log line. It skips what comes before it: Compose's prefix, or the torn end of a killed process's log. */
export function parseLogLine(line: string): LogEntry | undefined {
  try {
    return entrySchema.parse(JSON.parse(line.slice(line.lastIndexOf(LINE_START), line.lastIndexOf("}") + 1)));
  } catch {
    return undefined;
  }
}

export function inOrderOfTime(a: LogEntry, b: LogEntry): number {
  return a.time - b.time || (a.step ?? 0) - (b.step ?? 0);
}

export interface LogFilter {
  /** Ids, or "clock". */
  readonly nodes?: readonly string[];
  readonly fromStep?: number;
  readonly toStep?: number;
  readonly level?: keyof typeof LEVEL_NUMBERS;
  readonly events?: readonly string[];
}

export function passes(entry: LogEntry, { nodes, fromStep, toStep, level, events }: LogFilter): boolean {
  if (nodes && !nodes.includes(entry.node ?? "clock")) return false;
  if (level && entry.level < LEVEL_NUMBERS[level]) return false;
  if (events && !events.includes(entry.event ?? "")) return false;
  if (fromStep === undefined && toStep === undefined) return true;
  return entry.step !== undefined && entry.step >= (fromStep ?? 0) && entry.step <= (toStep ?? entry.step);
}
