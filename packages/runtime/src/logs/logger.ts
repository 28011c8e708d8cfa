import { InputError, type RunError } from "@dackf/estimation";
import { printable } from "@dackf/formats";
import pino, { type Logger } from "pino";
import type { LogLevel } from "../defaults.ts";
import { writeFailure } from "../write-failure.ts";
import { formatEntry } from "./format-entry.ts";

export interface LineSink {
  write(line: string): void;
}

export function createLogger(level: LogLevel, sink: LineSink, pid = process.pid): Logger {
  return pino({ level, base: { pid } }, sink);
}

export function sinkOf(logger: Logger): LineSink {
  return Reflect.get(logger, pino.symbols.streamSym);
}

/** What turns a JSON line into one for standard output, as DACKF_LOG_FORMAT asks. */
export function formatFromEnvironment(): (line: string) => string {
  const format = process.env.DACKF_LOG_FORMAT || "json";
  if (format === "json") return printable;
  if (format === "pretty") return (line) => `${formatEntry(JSON.parse(line))}\n`;
  throw new InputError(`DACKF_LOG_FORMAT is ${format}, and must be json or pretty`);
}

/** Appends to a file, or to standard output. Each line is written before `write` returns, so a SIGKILL loses none. */
export function immediateSink(
  file: string | undefined,
  onFailure: (error: RunError) => void,
): LineSink & { close(): void } {
  let isOpen = true;
  const format = file === undefined ? formatFromEnvironment() : (line: string) => line;
  const destination = pino.destination({ dest: file ?? 1, sync: true, append: true });
  destination.on("error", (error) => {
    if (isOpen) queueMicrotask(() => onFailure(writeFailure(file ?? "the log", error)));
    isOpen = false;
  });
  return {
    write: (line) => isOpen && destination.write(format(line)),
    close() {
      isOpen = false;
      destination.destroy();
    },
  };
}
