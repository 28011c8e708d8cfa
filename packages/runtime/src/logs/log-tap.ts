import { LONGEST_LOG_LINE } from "@dackf/protocol";

export const RECENT_LINES = 40;

/** Keeps a log's last few lines, and passes each new one on while someone is looking. */
export class LogTap {
  readonly lines: string[] = [];
  private watcher?: (line: string) => void;

  add(line: string): void {
    if (line.length > LONGEST_LOG_LINE) return;
    if (this.lines.push(line) > RECENT_LINES) this.lines.shift();
    this.watcher?.(line);
  }

  /** A new watcher first gets the lines so far. */
  watch(watcher: ((line: string) => void) | undefined): void {
    this.watcher = watcher;
    for (const line of this.lines) watcher?.(line);
  }
}
