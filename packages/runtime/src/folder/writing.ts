// Changing files in ways that also hold on Windows, where a virus scanner or a viewer can bar a file for a moment.
import { randomBytes } from "node:crypto";
import { renameSync, unlinkSync, writeFileSync } from "node:fs";
import { writeFailure } from "../write-failure.ts";

const RETRIES_AFTER_MS = [5, 15, 30, 50, 100];

function isBarred(error: unknown): boolean {
  return ["EPERM", "EACCES", "EBUSY"].includes((error as NodeJS.ErrnoException).code ?? "");
}

/** Tries again for a moment if the file is barred. */
export function persistently<Result>(action: () => Result): Result {
  for (const waitMs of RETRIES_AFTER_MS) {
    try {
      return action();
    } catch (error) {
      if (!isBarred(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  return action();
}

/** Removes files or links whose staying would do no harm. `rmSync` refuses a link to a folder in some releases of Node. */
export function discard(...paths: string[]): void {
  for (const path of paths) {
    try {
      persistently(() => unlinkSync(path));
    } catch {
      // It is gone already, or must stay.
    }
  }
}

export interface WriteOptions {
  readonly mode?: number;
  /** Waits until the contents would survive a power cut. */
  readonly flush?: boolean;
}

/** A reader sees the old contents or the new, never a part, unless the system will not let the old be replaced. */
export function writeWhole(path: string, contents: string | Uint8Array, options: WriteOptions = {}): void {
  // A name of its own, since two commands may write one report at once.
  const draft = `${path}.${randomBytes(4).toString("hex")}.part`;
  try {
    writeFileSync(draft, contents, options);
    try {
      persistently(() => renameSync(draft, path));
    } catch (error) {
      if (!isBarred(error)) throw error;
      writeFileSync(path, contents, options);
      discard(draft);
    }
  } catch (error) {
    discard(draft);
    throw writeFailure(path, error);
  }
}
