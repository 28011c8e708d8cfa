// All that a dackf process says to people goes through here, so that no user's text can drive their terminal.
import { inspect } from "node:util";
import { InputError, RunError } from "@dackf/estimation";
import { printable } from "@dackf/formats";

export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

/** Returns false when the reader is behind, and the caller should wait for "drain". */
export function writeOutput(text: string): boolean {
  return process.stdout.write(printable(text));
}

export function writeError(text: string): void {
  process.stderr.write(printable(text));
}

/** Says what went wrong, and returns the exit code. Only a bug gets a trace: a path that the system refuses is none. */
export function reportError(error: unknown): number {
  const isExplained =
    error instanceof InputError || error instanceof RunError || (error instanceof Error && "syscall" in error);
  writeError(`${isExplained ? error.message.replace(/^|\n/g, "$&dackf: ") : inspect(error)}\n`);
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

/** For "uncaughtException", since Node would print the error as it is. */
export function exitOnError(error: unknown): never {
  process.exit(reportError(error));
}
