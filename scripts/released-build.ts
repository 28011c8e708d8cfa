import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, build } from "esbuild";

/** Release 0.1.0, with version 1 of the protocol, the topology file and the run folder. */
export const RELEASED_COMMIT = "48e2d7f";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Bundles an entry point of that commit's sources, in an empty folder. Only the third-party libraries are today's. */
export async function bundleReleased(
  folder: string,
  entry: string,
  outfile: string,
  options: BuildOptions,
): Promise<string> {
  const archive = join(folder, "sources.tar");
  execFileSync("git", ["archive", "--output", archive, RELEASED_COMMIT, "packages", "package.json"], { cwd: ROOT });
  execFileSync("tar", ["-xf", archive], { cwd: folder });
  // Its own packages must be found before today's.
  const own = join(folder, "packages/node_modules");
  const names = readdirSync(join(folder, "packages"));
  mkdirSync(join(own, "@dackf"), { recursive: true });
  for (const name of names) symlinkSync(join(folder, "packages", name), join(own, "@dackf", name));
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const { metafile } = await build({
    absWorkingDir: folder,
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    outfile,
    ...options,
    metafile: true,
  });
  const stray = Object.keys(metafile.inputs).find((path) => !/^package|node_modules\//.test(path));
  if (stray) throw new Error(`${stray} is not from the released commit`);
  return join(folder, outfile);
}
