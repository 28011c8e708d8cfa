import { fileURLToPath } from "node:url";

/** Every built file is directly in dist/, so these hold in whichever one this code lands. */
export function builtFile(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

export const PACKAGE_ROOT = builtFile("..");

export function bundledTopology(name: string): string {
  return builtFile(`../topologies/${name}.yaml`);
}
