import { claimFolder, newResultFolder } from "@dackf/runtime/folder";

/** An empty folder for a command's files: `out`, or else a new one in `runs/`. */
export function resultFolder(name: string, out?: string): string {
  return out === undefined ? newResultFolder(name) : claimFolder(out);
}
