import { chownSync, existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { RUNS_FOLDER } from "../defaults.ts";

/** In a container that starts as root: becomes the host's user, so that they can read and delete what is written. */
export function becomeOwnerOfRuns(topologyFile: string): void {
  if (process.getuid?.() !== 0) return;
  mkdirSync(RUNS_FOLDER, { recursive: true });
  let owner = statSync(RUNS_FOLDER);
  const inputs = [dirname(topologyFile), topologyFile].filter((path) => existsSync(path));
  const user = inputs.map((path) => statSync(path)).find(({ uid }) => uid !== 0);
  if (owner.uid === 0 && user && readdirSync(RUNS_FOLDER).length === 0) {
    // Docker made the folder, as root, since the host had none.
    owner = user;
    chownSync(RUNS_FOLDER, owner.uid, owner.gid);
  }
  process.setgroups?.([]);
  process.setgid?.(owner.gid);
  process.setuid?.(owner.uid);
}
