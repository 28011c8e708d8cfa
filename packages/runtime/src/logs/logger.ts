import type { RunError } from "@dackf/estimation";
import pino, { type Logger } from "pino";
import type { LogLevel } from "../defaults.ts";
import { writeFailure } from "../write-failure.ts";

export interface LineSink {
  write(line: string): void;
}

export function createLogger(level: LogLevel, sink: LineSink): Logger {
  return pino({ level, base: { pid: process.pid } }, sink);
}

export function sinkOf(logger: Logger): LineSink {
  return Reflect.get(logger, pino.symbols.streamSym);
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
