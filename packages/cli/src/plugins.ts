import type { Plugin } from "@dackf/algorithms";
import { loadPlugins } from "@dackf/runtime/plugins";

let named: readonly Plugin[] = [];

/** Runs before any command that has the flag. */
export async function loadNamedPlugins(paths: readonly string[]): Promise<void> {
  named = await loadPlugins(paths);
}

/** The algorithms of the files that --plugin names. */
export function pluginAlgorithms(): string[] {
  return named.flatMap(({ algorithms }) => algorithms.map(({ name }) => name));
}
