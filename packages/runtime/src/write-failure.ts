import { RunError } from "@dackf/estimation";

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
