import { existsSync, statSync } from "node:fs";
import { readLines } from "../folder/files.ts";
import { parseLogLine } from "./log-entry.ts";
import { RECENT_LINES } from "./log-tap.ts";

const WINDOW_BYTES = 2 ** 15;

/** The last lines of a log file, or the last up to a step. It reads only a little of the file, however long that is. */
export function recentLines(path: string, upToStep?: number): string[] {
  if (!existsSync(path)) return [];
  const isLater = (text: string) => upToStep !== undefined && (parseLogLine(text)?.step ?? 0) > upToStep;
  // The first line at an offset may be only the end of one.
  const linesAt = (offset: number) => {
    const lines = readLines(path, offset);
    if (offset > 0) lines.next();
    return lines;
  };
  let high = statSync(path).size;
  let low = upToStep === undefined ? high : 0;
  while (high - low > WINDOW_BYTES / 8) {
    const middle = Math.floor((low + high) / 2);
    const { value: line } = linesAt(middle).next();
    if (!line || isLater(line.text)) high = middle;
    else low = middle;
  }
  const lines: string[] = [];
  for (const { text, end } of linesAt(Math.max(0, low - WINDOW_BYTES))) {
    if (isLater(text) || end > high + 4 * WINDOW_BYTES) break;
    lines.push(text);
  }
  return lines.slice(-RECENT_LINES);
}
