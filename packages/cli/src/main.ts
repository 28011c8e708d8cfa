#!/usr/bin/env node
import { InputError, RunError } from "@dackf/estimation";
import { CommanderError } from "commander";
import { EXIT } from "./output/exit-codes.ts";
import { createProgram } from "./program.ts";

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.stderr.write(`dackf: cannot write the output: ${error.message}\n`);
  process.exit(error.code === "EPIPE" ? EXIT.done : EXIT.failed);
});
process.stderr.on("error", () => {});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  } else if (error instanceof InputError || error instanceof RunError) {
    process.stderr.write(`${error.message.replace(/[^\P{Cc}\n]/gu, " ").replace(/^/gm, "dackf: ")}\n`);
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.failed;
  } else throw error;
}
