#!/usr/bin/env node
import { EXIT, exitOnError, reportError, writeError } from "@dackf/runtime/terminal";
import { CommanderError } from "commander";
import { createProgram } from "./program.ts";
import { heedSignalsAsFirstProcess } from "./signals.ts";

heedSignalsAsFirstProcess();
process.on("uncaughtException", exitOnError);
// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") writeError(`dackf: cannot write the output: ${error.message}\n`);
  process.exit(error.code === "EPIPE" ? EXIT.done : EXIT.failed);
});
process.stderr.on("error", () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  else process.exitCode = reportError(error);
}
