// Bundles the workspaces into dist/. It does nothing if no source has changed, since `npx dackf` runs it every time.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeDeclarations, writeLicences } from "./package-extras.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const STAMP = "dist/.sources";

const CLUSTER_PROCESSES = {
  clock: "packages/library/src/launch/clock-main.ts",
  node: "packages/runtime/src/node/main.ts",
  pack: "packages/runtime/src/node/pack-main.ts",
};

function sourcesHash() {
  const sources = readdirSync("packages").flatMap((name) => {
    const folder = join("packages", name, "src");
    return existsSync(folder) ? readdirSync(folder, { recursive: true }).map((file) => join(folder, file)) : [];
  });
  // Cached bytecode is for one version of Node.js.
  const hash = createHash("sha256").update(process.version);
  for (const path of [
    ...sources.sort(),
    "package.json",
    "package-lock.json",
    "tsconfig.json",
    "scripts/build.mjs",
    "scripts/own-url.mjs",
    "scripts/package-extras.mjs",
  ]) {
    if (existsSync(path) && statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

async function bundle() {
  const { build } = await import("esbuild");
  const forNode = {
    bundle: true,
    platform: "node",
    target: "node20",
    external: ["pino", "ws"],
    // Less to parse at every start. Names stay, for stack traces and profiles.
    minifyWhitespace: true,
    lineLimit: 160,
    outdir: "dist",
    metafile: true,
    logLevel: "warning",
  };
  const asModule = {
    ...forNode,
    format: "esm",
    // Some bundled libraries are CommonJS, and require Node's own modules.
    banner: {
      js: 'import { createRequire as createBundleRequire } from "node:module"; const require = createBundleRequire(import.meta.url);',
    },
  };
  rmSync("dist", { recursive: true, force: true });
  const [, ...bundles] = await Promise.all([
    writeDeclarations(),
    build({
      ...asModule,
      entryPoints: {
        cli: "packages/cli/src/main.ts",
        index: "packages/library/src/index.ts",
      },
      splitting: true,
    }),
    // On its own, since the shared chunks hold much that a worker would load and never use.
    build({ ...asModule, entryPoints: { worker: "packages/library/src/threads/worker-main.ts" } }),
    build({
      entryPoints: ["packages/web/src/page/main.tsx", "packages/web/src/page/index.html"],
      outdir: "dist/page",
      bundle: true,
      minify: true,
      target: "es2022",
      jsx: "automatic",
      jsxImportSource: "preact",
      loader: { ".html": "copy" },
      metafile: true,
      logLevel: "warning",
    }),
    // CommonJS, since Node's ES module loader would cost every process time and memory, and takes no cached bytecode.
    build({
      ...forNode,
      entryPoints: Object.entries(CLUSTER_PROCESSES).flatMap(([name, main]) => [
        { in: "packages/runtime/src/cached-start.ts", out: name },
        { in: main, out: `${name}.program` },
      ]),
      format: "cjs",
      outExtension: { ".js": ".cjs" },
      // The cache must cover pino and ws too. Only pino's transports, which are not used, need files of their own.
      external: ["bufferutil", "utf-8-validate"],
      define: { "import.meta.url": "ownUrl" },
      inject: ["scripts/own-url.mjs"],
    }),
  ]);
  for (const name of Object.keys(CLUSTER_PROCESSES))
    execFileSync(process.execPath, [`dist/${name}.cjs`, "--write-cache"]);
  writeLicences(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs)));
}

const hash = sourcesHash();
if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== hash) {
  await bundle();
  writeFileSync(STAMP, hash);
}
