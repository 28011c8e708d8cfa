// The one place where a user's code is loaded. Its path always comes from the user, and never from a topology or a folder.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { contentsOf, type Plugin, registerPlugin } from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import { neededPlugins, type PluginUser } from "@dackf/protocol";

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
  const plugin = { path, hash, ...contentsOf(module.default, given) };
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

function namesIn({ algorithms, sensors }: Plugin): string[] {
  return [
    ...algorithms.map(({ name }) => `an algorithm named ${name}`),
    ...sensors.map(({ sensor }) => `a sensor named ${sensor}`),
  ];
}

export async function loadPlugins(paths: readonly string[] = []): Promise<Plugin[]> {
  if (!Array.isArray(paths) || paths.some((path) => typeof path !== "string"))
    throw new InputError("plugins must be a list of paths");
  const plugins: Plugin[] = [];
  for (const path of new Set(paths.map((each) => paths.find((other) => resolve(other) === resolve(each)) as string))) {
    const plugin = await loadPlugin(path);
    for (const name of namesIn(plugin)) {
      const rival = plugins.find((other) => namesIn(other).includes(name));
      if (rival) throw new InputError(`${path} and ${rival.path} both have ${name}. Rename one`);
    }
    plugins.push(plugin);
  }
  return plugins;
}

/** The files of the loaded plug-ins that a run needs. Throws an InputError if one is not loaded. */
export function pluginPaths(scenario: PluginUser): string[] {
  const paths = neededPlugins(scenario).map(({ subject, hash, loaded }) => {
    if (loaded) return loaded.path;
    throw new InputError(
      `this run needs the plug-in that has ${subject} (SHA-256 ${hash.slice(0, 12)}…). Name its file with --plugin`,
    );
  });
  return [...new Set(paths)];
}

/** What to say if a loaded plug-in is not the very one that a run began with. */
export function pluginChange(scenario: PluginUser): string | undefined {
  pluginPaths(scenario);
  const { hash, loaded } = neededPlugins(scenario).find((each) => each.loaded?.hash !== each.hash) ?? {};
  return (
    loaded &&
    `${loaded.path} differs from the plug-in that the run began with: its SHA-256 is ${loaded.hash.slice(0, 12)}…, and not ${hash?.slice(0, 12)}…`
  );
}

/** Every process of a run must have the same code. */
export function expectSamePlugins(scenario: PluginUser): void {
  const change = pluginChange(scenario);
  if (change) throw new InputError(change);
}

/** For a clock or a node, which is told the paths by whoever starts it, one to a line. */
export async function loadHandedPlugins(known: PluginUser): Promise<void> {
  const paths = process.env.DACKF_PLUGIN;
  if (!paths)
    throw new InputError(
      `a node needs the plug-in that has ${neededPlugins(known)[0].subject}. Give its path in DACKF_PLUGIN`,
    );
  for (const path of existsSync(paths) ? [paths] : paths.split("\n")) await loadPlugin(path);
  expectSamePlugins(known);
}
