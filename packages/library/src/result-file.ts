import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError } from "@dackf/estimation";
import { makeFolder } from "@dackf/runtime/folder";

/** Refuses a path at which no file can be, before any work is done for it. */
export function checkResultFile(path: string): void {
  if (path === "") throw new InputError("the name of the file to write is empty");
  if (/[/\\]$/.test(path) || (existsSync(path) && statSync(path).isDirectory()))
    throw new InputError(`cannot write ${path}: it names a folder, not a file`);
  let above = dirname(path);
  while (!existsSync(above) && above !== dirname(above)) above = dirname(above);
  if (!statSync(above).isDirectory()) throw new InputError(`cannot write ${path}: ${above} is a file, not a folder`);
}

/** Also refuses a file that is there, unless `force` allows it, and one whose folder is not. */
export function checkNewFile(out: string, force = false): void {
  checkResultFile(out);
  if (existsSync(out) && !force) throw new InputError(`${out} exists. Choose another --out, or add --force`);
  if (!existsSync(dirname(out))) throw new InputError(`--out: there is no folder ${dirname(out)}`);
}

/** Makes a folder that a command's file needs, and those above it. */
export function ensureFolder(folder: string): void {
  try {
    makeFolder(resolve(folder));
  } catch (error) {
    throw new InputError(`cannot make the folder ${folder} (${(error as NodeJS.ErrnoException).code})`);
  }
  if (!statSync(folder).isDirectory()) throw new InputError(`cannot make the folder ${folder}: a file has its name`);
}

/** Also refuses a file that is there, unless it begins with the `mark` of the command that wrote it. */
export function checkReplaceable(path: string, mark: string): void {
  checkResultFile(path);
  if (!existsSync(path)) return;
  const start = Buffer.alloc(Buffer.byteLength(mark));
  try {
    if (statSync(path).isFile()) {
      const file = openSync(path, "r");
      readSync(file, start);
      closeSync(file);
    }
  } catch {
    // What cannot be read is not ours.
  }
  if (start.toString() !== mark)
    throw new InputError(`${path} exists, and this command did not write it. Choose another name with --out`);
}
