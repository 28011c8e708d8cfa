import { join } from "node:path";
import { put, scratch } from "../../../../test/support/processes.ts";

/** Writes files, given by name, and returns a function that gives the path of any. */
export function saved(files) {
  const folder = scratch();
  for (const [name, contents] of Object.entries(files)) put(folder, name, contents);
  return (name = Object.keys(files)[0]) => join(folder, name);
}

export const largestError = (values, expected) =>
  Math.max(...Array.from(values, (value, at) => Math.abs(value - expected(at))));
