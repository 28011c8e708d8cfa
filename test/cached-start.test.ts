import { copyFileSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, put, scratch, start } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const DIST = join(ROOT, "dist");

test.each([
  [[], ["clock", "node"]],
  [["--processes=1"], ["clock", "pack"]],
])("with %j, V8 accepts the cached bytecode of %j", async (flags, programs) => {
  const cwd = scratch();
  put(cwd, "one.json", smallTopology({ steps: 1, network: undefined, nodes: [{ id: "a" }] }));
  put(
    cwd,
    "watch.cjs",
    `const vm = require("node:vm");
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options);
        require("node:fs").appendFileSync("seen", options.filename + " " + this.cachedDataRejected + "\\n");
      }
    };`,
  );
  const env = { ...process.env, NODE_OPTIONS: "--require ./watch.cjs" };
  expect(await dackf(["run", "one.json", "--no-report", ...flags], { cwd, env })).toMatchObject({ code: 0 });
  expect(readFileSync(join(cwd, "seen"), "utf8").trim().split("\n")).toEqual(
    programs.map((name) => `${join(DIST, name)}.program.cjs false`),
  );
});

test.each(["no cache", "a cache that V8 refuses"])("a node starts with %s", async (kind) => {
  const cwd = scratch();
  for (const name of ["node.cjs", "node.program.cjs"]) copyFileSync(join(DIST, name), join(cwd, name));
  const cache = readdirSync(DIST).find((name) => /^node\..*\.cache$/.test(name));
  if (kind !== "no cache") put(cwd, cache, "not bytecode");
  const { code, stdout } = await start(process.execPath, [join(cwd, "node.cjs"), "--help"]).done;
  expect([code, stdout]).toEqual([0, expect.stringContaining("Runs one node")]);
});
