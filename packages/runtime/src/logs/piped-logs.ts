import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { inOrderOfTime, type LogEntry, type LogFilter, parseLogLine, passes } from "./log-entry.ts";
import { NewestRun } from "./newest-run.ts";

/** A followed log that is silent for this long has given all its old lines. */
const CAUGHT_UP_MS = 500;

export interface PipedLogOptions {
  readonly follow?: boolean;
  readonly allRuns?: boolean;
}

/** Reads what `docker compose logs` prints. That gives a service's old lines together, so they are held and sorted. */
export class PipedLogs {
  lines = 0;
  entries = 0;
  /** Those that passed the filter, and were left out. */
  ofEarlierRuns = 0;
  private readonly newestRun = new NewestRun();
  private readonly held: LogEntry[] = [];

  constructor(
    private readonly filter: LogFilter,
    private readonly options: PipedLogOptions,
  ) {}

  async *read(input: Readable): AsyncGenerator<LogEntry> {
    const { follow } = this.options;
    const openedAt = Date.now();
    const lines = createInterface({ input })[Symbol.asyncIterator]();
    for (;;) {
      const next = lines.next();
      if (follow && this.held.length > 0 && (await isSlow(next))) yield* this.release();
      const { done, value } = await next;
      if (done) break;
      const entry = this.take(value);
      if (follow && entry && entry.time >= openedAt) yield* this.release();
    }
    yield* this.release();
  }

  private take(line: string): LogEntry | undefined {
    this.lines++;
    const entry = parseLogLine(line);
    if (!entry) return undefined;
    this.entries++;
    this.newestRun.see(entry);
    if (passes(entry, this.filter)) this.held.push(entry);
    return entry;
  }

  private *release(): Generator<LogEntry> {
    for (const entry of this.held.splice(0).sort(inOrderOfTime)) {
      if (this.options.allRuns || this.newestRun.holds(entry)) yield entry;
      else this.ofEarlierRuns++;
    }
  }
}

function isSlow(line: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, CAUGHT_UP_MS, true);
    const onSettled = () => {
      clearTimeout(timer);
      resolve(false);
    };
    line.then(onSettled, onSettled);
  });
}
