import type { LogEntry } from "./log-entry.ts";

/** A container keeps its log from one `up` to the next. This finds where the newest run begins, from lines in any order. */
export class NewestRun {
  private readonly firstStarts = new Map<string, LogEntry>();
  private beginsAt = Number.NEGATIVE_INFINITY;

  see(entry: LogEntry): void {
    const { event, run, time } = entry;
    if (event !== "start" || typeof run !== "string") return;
    if (time < (this.firstStarts.get(run)?.time ?? Number.POSITIVE_INFINITY)) this.firstStarts.set(run, entry);
    const newest = [...this.firstStarts.values()].reduce((a, b) => (b.time > a.time ? b : a));
    // In the tail of a log, a lone start may be only a restart.
    const isBeginning = this.firstStarts.size > 1 || (newest.node === undefined && !newest.resumed);
    this.beginsAt = isBeginning ? newest.time : Number.NEGATIVE_INFINITY;
  }

  holds({ time }: LogEntry): boolean {
    return time >= this.beginsAt;
  }
}
