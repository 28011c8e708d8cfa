import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readLines } from "../folder/files.ts";
import { FILES } from "../folder/layout.ts";
import { inOrderOfTime, type LogEntry, parseLogLine } from "./log-entry.ts";

interface Head {
  readonly entry: LogEntry;
  readonly rest: Iterator<LogEntry, void>;
}

/** Reads all of a run's logs as one. It holds one line of each, and remembers how far it has read. */
export class MergedLogs {
  unreadableLines = 0;
  private readonly offsets = new Map<string, number>();
  private readonly folder: string;

  constructor(runFolder: string) {
    this.folder = join(runFolder, FILES.logs);
  }

  files(): string[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder).filter((name) => name.endsWith(".jsonl")) : [];
    return names.sort(new Intl.Collator("en", { numeric: true }).compare).map((name) => join(this.folder, name));
  }

  /** The lines written since the last call, in order of time. */
  *readNew(): Generator<LogEntry> {
    // The latest comes first, so that the next to give is at the end.
    const heads: Head[] = [];
    const take = (rest: Head["rest"]) => {
      const { value: entry } = rest.next();
      if (!entry) return;
      let [low, high] = [0, heads.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (inOrderOfTime(heads[middle].entry, entry) > 0) low = middle + 1;
        else high = middle;
      }
      heads.splice(low, 0, { entry, rest });
    };
    for (const path of this.files()) take(this.entriesOf(path));
    for (let head = heads.pop(); head; head = heads.pop()) {
      yield head.entry;
      take(head.rest);
    }
  }

  private *entriesOf(path: string): Generator<LogEntry, void> {
    for (const { text, end } of readLines(path, this.offsets.get(path))) {
      this.offsets.set(path, end);
      const entry = parseLogLine(text);
      if (entry) yield entry;
      else this.unreadableLines++;
    }
  }
}
