import { RunError } from "@dackf/estimation";
import pino, { type Logger } from "pino";

export const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "silent"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LineSink {
  write(line: string): void;
}

export function createLogger(level: LogLevel, sink: LineSink): Logger {
  return pino({ level, base: { pid: process.pid } }, sink);
}

/** Appends to a file, or to standard output. Each line is written before `write` returns, so a SIGKILL loses none. */
export function immediateSink(
  file: string | undefined,
  onFailure: (error: RunError) => void,
): LineSink & { close(): void } {
  let isOpen = true;
  const destination = pino.destination({ dest: file ?? 1, sync: true, append: true });
  destination.on("error", (error) => {
    if (isOpen) queueMicrotask(() => onFailure(writeFailure(file ?? "the log", error)));
    isOpen = false;
  });
  return {
    write: (line) => isOpen && destination.write(line),
    close() {
      isOpen = false;
      destination.destroy();
    },
  };
}

export function writeFailure(path: string, error: unknown): RunError {
  const { code, message } = error as NodeJS.ErrnoException;
  const cause =
    code === "ENOSPC" || code === "EDQUOT"
      ? "the disk is full"
      : code === "EFBIG"
        ? "it has reached the limit on file size"
        : message;
  return new RunError(`cannot write ${path}: ${cause}`);
}
