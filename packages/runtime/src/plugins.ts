// The one place where a user's code is loaded. Its path always comes from the user, and never from a topology or a folder.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { algorithmsIn, type Plugin, pluginWith, registerPlugin } from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import type { FilterSettings } from "@dackf/protocol";

type Filter = Pick<FilterSettings, "algorithm" | "shape">;

/** The hash that each file had when it was first imported. Node.js keeps that version under the file's plain address. */
const firstHashes = new Map<string, string>();

export async function loadPlugin(given: string): Promise<Plugin> {
  const path = resolve(given);
  let hash: string;
  try {
    hash = createHash("sha256").update(readFileSync(path)).digest("hex");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `${given}: ${code === "ENOENT" ? "there is no such plug-in" : `this plug-in cannot be read (${code})`}`,
    );
  }
  if (!firstHashes.has(path)) firstHashes.set(path, hash);
  const address = `${pathToFileURL(path).href}${firstHashes.get(path) === hash ? "" : `?${hash.slice(0, 16)}`}`;
  const module: { default?: unknown } = await import(address).catch((error: unknown) => {
    throw new InputError(`${given}: this plug-in cannot be loaded: ${describeFailure(error, given)}`);
  });
  const plugin = { path, hash, algorithms: algorithmsIn(module.default, given) };
  registerPlugin(plugin);
  return plugin;
}

function describeFailure(error: unknown, given: string): string {
  if (!(error instanceof Error)) return String(error);
  const place = error.stack
    ?.split("\n")
    .find((line) => /^\s+at .*file:/.test(line) && line.includes(given.replace(/.*[\\/]/, "")));
  // Node.js does not tell an importer where a syntax error is.
  const advice = error instanceof SyntaxError ? `. To see where, run: node --check ${JSON.stringify(given)}` : "";
  if ((error as NodeJS.ErrnoException).code === "ERR_UNKNOWN_FILE_EXTENSION")
    return "it must be JavaScript, with a name that ends in .mjs. Compile TypeScript first";
  return `${error.name}: ${error.message}${place ? `\n${place}` : advice}`;
}

export async function loadPlugins(paths: readonly string[] = []): Promise<Plugin[]> {
  if (!Array.isArray(paths) || paths.some((path) => typeof path !== "string"))
    throw new InputError("plugins must be a list of paths");
  const plugins: Plugin[] = [];
  for (const path of new Set(paths.map((each) => paths.find((other) => resolve(other) === resolve(each)) as string))) {
    const plugin = await loadPlugin(path);
    for (const { name } of plugin.algorithms) {
      const rival = plugins.find(({ algorithms }) => algorithms.some((each) => each.name === name));
      if (rival) throw new InputError(`${path} and ${rival.path} both have an algorithm named ${name}. Rename one`);
    }
    plugins.push(plugin);
  }
  return plugins;
}

/** The loaded plug-in that has a filter's algorithm, if that is a plug-in's. Throws an InputError if none is loaded. */
export function pluginFor({ algorithm, shape }: Filter): Plugin | undefined {
  if (!shape?.plugin) return undefined;
  const plugin = pluginWith(algorithm, shape.plugin);
  if (plugin) return plugin;
  throw new InputError(
    `this run needs the plug-in that has the algorithm ${algorithm} (SHA-256 ${shape.plugin.slice(0, 12)}…). Name its file with --plugin`,
  );
}

/** What to say if the loaded plug-in is not the very one that a run began with. */
export function pluginChange(filter: Filter): string | undefined {
  const plugin = pluginFor(filter);
  if (!plugin || plugin.hash === filter.shape?.plugin) return undefined;
  return `${plugin.path} differs from the plug-in that the run began with: its SHA-256 is ${plugin.hash.slice(0, 12)}…, and not ${filter.shape?.plugin?.slice(0, 12)}…`;
}

/** Every process of a run must have the same code. */
export function expectSamePlugin(filter: Filter): void {
  const change = pluginChange(filter);
  if (change) throw new InputError(change);
}

/** For a node, which is told the path by whoever starts it. */
export async function loadNodesPlugin(filter: Filter): Promise<void> {
  const path = process.env.DACKF_PLUGIN;
  if (!path)
    throw new InputError(`a node needs the plug-in that has ${filter.algorithm}. Give its path in DACKF_PLUGIN`);
  // In a process of many nodes, the first has loaded it.
  if (pluginWith(filter.algorithm)?.hash !== filter.shape?.plugin) await loadPlugin(path);
  expectSamePlugin(filter);
}
