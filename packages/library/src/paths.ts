import { readdirSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InputError } from "@dackf/estimation";

/** Every built file is directly in dist/, so these hold in whichever one this code lands. */
export function builtFile(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

export const PACKAGE_ROOT = builtFile("..");

export function bundledTopology(name: string): string {
  return builtFile(`../topologies/${name}.yaml`);
}

export function bundledNames(): string[] {
  return readdirSync(builtFile("../topologies")).flatMap((name) => /^(.*)\.yaml$/.exec(name)?.[1] ?? []);
}

/** A file, or if there is none of that name, the bundled topology that has it. */
export function findTopology(given: string): string {
  if (!/^[\w-]{1,100}$/.test(given) || statSync(given, { throwIfNoEntry: false })?.isFile()) return given;
  const names = bundledNames();
  if (names.includes(given)) return bundledTopology(given);
  throw new InputError(`${given}: there is no such file. The bundled topologies are ${names.join(", ")}`);
}
