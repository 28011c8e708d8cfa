import type { ChildProcess } from "node:child_process";
import type { Readable } from "node:stream";
import type { RunError } from "@dackf/estimation";
import type { Logger } from "pino";
import type { LogLevel } from "../defaults.ts";
import { createLogger, immediateSink } from "./logger.ts";

const LONGEST_LINE = 2000;
const LINES_KEPT = 5;

export interface OutputLogOptions {
  readonly id: string;
  readonly file: string;
  readonly logLevel: LogLevel;
  onFailure(error: RunError): void;
}

/** Writes what a foreign node's command prints to that node's log, a line at a time. */
export class OutputLog {
  /** Of standard error, whatever the log level, to explain an exit. */
  readonly lastLines: string[] = [];
  readonly close: () => void;
  private readonly logger: Logger;

  constructor({ pid, stdout, stderr }: ChildProcess, { id, file, logLevel, onFailure }: OutputLogOptions) {
    const sink = immediateSink(file, onFailure);
    this.close = sink.close;
    this.logger = createLogger(logLevel, sink, pid).child({ node: id, event: "output" });
    onLines(stdout, (line) => this.logger.info(line));
    onLines(stderr, (line) => {
      this.logger.warn(line);
      if (this.lastLines.push(line) > LINES_KEPT) this.lastLines.shift();
    });
  }
}

/** Unlike readline, it cuts a long line short, so output without line breaks cannot fill the memory. */
function onLines(stream: Readable | null, listener: (line: string) => void): void {
  let unfinished = "";
  const take = (text: string) => {
    const lines = (unfinished + text).split("\n").map((line) => line.slice(0, LONGEST_LINE));
    unfinished = lines.pop() ?? "";
    for (const line of lines) if (line.trim()) listener(line.trimEnd());
  };
  stream
    ?.setEncoding("utf8")
    .on("data", take)
    .on("end", () => take("\n"));
}
