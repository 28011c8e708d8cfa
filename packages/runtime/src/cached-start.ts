// The entry point of the clock, node and pack processes. Built as NAME.cjs, it runs the bundle NAME.program.cjs
// from bytecode that the build has cached, which halves the processor time that a process takes to start.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";

const filename = __filename.replace(/cjs$/, "program.cjs");
const cacheFile = __filename.replace(/cjs$/, `${process.versions.v8}-${process.arch}.cache`);

/** V8 passes over a cache that was made under other flags, and compiles the source. */
function compile(cache?: string): Script {
  const source = `(function (require, __filename) {${readFileSync(filename, "utf8")}\n})`;
  // Read here, so that its bytes are garbage before the program runs, and are freed early.
  return new Script(source, { filename, cachedData: cache ? readFileSync(cache) : undefined });
}

function writeCache(): void {
  const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
  // Otherwise V8 leaves each function until it is first called.
  setFlagsFromString("--no-lazy");
  const script = compile();
  setFlagsFromString("--lazy");
  writeFileSync(cacheFile, script.createCachedData());
}

if (process.argv[2] === "--write-cache") writeCache();
// Code from a cache cannot import a plug-in.
else if (process.env.DACKF_PLUGIN || !existsSync(cacheFile)) require(filename);
else compile(cacheFile).runInThisContext()(require, filename);
