// The programs that run in containers, started by hand: their flags, their logs, and how they stop.
import { execFileSync } from "node:child_process";
import { closeSync, constants, existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { smallTopology, watchFolder } from "./support/live-cluster.ts";
import { CLI, dackf, put, scratch, start, startDackf, until } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const NODE = join(ROOT, "dist/node.cjs");
const startNode = (args, options) => start(process.execPath, [NODE, ...args], options);

/** A clock and the first of its node services, for a network of one node. */
async function clockAndNode({ steps, services = 1, env }) {
  const cwd = scratch();
  const options = { cwd, env: { ...process.env, ...env } };
  put(cwd, "net.json", smallTopology({ steps, network: undefined, nodes: [{ id: "a" }] }));
  const clock = startDackf(["clock", "net.json", "--port=0", "--dashboard=0", `--services=${services}`], options);
  const [, link] = await clock.says(/Dashboard: (\S+)\n/);
  const run = watchFolder(join(cwd, "runs/latest"));
  const address = `--clock=ws://127.0.0.1:${run.live().port}`;
  return { ...run, cwd, clock, link, startNode: () => startNode([address, "--place=1"], options) };
}

test("a node's --help lists its flags", async () => {
  expect(await startNode(["--help"]).done).toMatchObject({ code: 0, stdout: expect.stringContaining("--place K") });
});

test.each([
  [["--nonsense"], "--nonsense"],
  [["stray"], "stray"],
  [["--id"], "--id"],
  [["--clock=clock:7400"], "ws://HOST:PORT"],
  [["--clock=ws://"], "ws://HOST:PORT"],
  [["--place=1.5"], "--place 1.5"],
  [["--patience-ms=soon"], "--patience-ms soon"],
  [["--launched=x"], "--launched x"],
  [["--log-level=loud"], "loud"],
  [["--log-file=afile/log"], "afile/log"],
  [["--log-file=."], "directory"],
  [[], "json or pretty", { DACKF_LOG_FORMAT: "xml" }],
])("a node refuses %j in words", async (flags, cause, env) => {
  const cwd = scratch();
  put(cwd, "afile", "");
  const options = { cwd, env: { ...process.env, ...env } };
  const { code, stderr } = await startNode(["--clock=ws://127.0.0.1:0", "--place=1", ...flags], options).done;
  expect(code).toBeGreaterThan(0);
  expect(stderr).toContain(cause);
  expect(stderr).toMatch(/^(dackf: .*\n)+$/);
});

test("DACKF_LOG_FORMAT=pretty gives readable lines, and `link` gives the link only while the run goes on", async () => {
  const run = await clockAndNode({ steps: 3, env: { DACKF_LOG_FORMAT: "pretty" } });
  expect((await dackf(["link"], { cwd: run.cwd })).stdout).toBe(`${run.link}\n`);
  const [node, clock] = await Promise.all([run.startNode().done, run.clock.done]);
  expect(node.stdout).toMatch(/^[\d:.]+ info +node a +step 3: heard 0 of 0 \| .*estimate/m);
  expect(clock.stdout).toMatch(/^[\d:.]+ info +clock +the run is complete$/m);
  expect((await dackf(["logs", "-"], { input: node.stdout })).stderr).toContain("DACKF_LOG_FORMAT=pretty");
  expect(await dackf(["link"], { cwd: run.cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("dackf view"),
  });
});

test("SIGTERM ends a clock's wait for a spare service that never calls", async () => {
  const run = await clockAndNode({ steps: 3, services: 2 });
  await run.startNode().done;
  run.clock.child.kill("SIGTERM");
  const { code, stdout, stderr } = await run.clock.done;
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining("For a report, run") });
  // The link would have been shown again long before the wait was over.
  expect(stderr.match(/Dashboard:/g)).toHaveLength(1);
  expect(run.summary().state).toBe("complete");
});

/** A pipe that blocks its reader. `opened` waits for one, and leaves it blocked for the rest of the test. */
function blockingFile(folder) {
  const path = join(folder, "pipe");
  execFileSync("mkfifo", [path]);
  const open = () => {
    try {
      return openSync(path, constants.O_WRONLY | constants.O_NONBLOCK);
    } catch {
      return undefined;
    }
  };
  async function opened() {
    const file = await until(open);
    onTestFinished(() => closeSync(file));
  }
  return { opened };
}

test("SIGTERM ends a clock in the middle of a load that never yields", async () => {
  const cwd = scratch();
  const pipe = blockingFile(cwd);
  const slowDisk = put(
    cwd,
    "slow-disk.cjs",
    `const fs = require("node:fs");
    const { statSync } = fs;
    fs.statSync = (path, ...rest) => (path === "net.json" && fs.readFileSync("pipe"), statSync(path, ...rest));
    require("node:module").syncBuiltinESMExports();`,
  );
  put(cwd, "net.json", smallTopology());
  const clock = start(process.execPath, ["-r", slowDisk, CLI, "clock", "net.json", "--port=0", "--dashboard=0"], {
    cwd,
  });
  await pipe.opened();
  clock.child.kill("SIGTERM");
  expect((await clock.done).signal).toBe("SIGTERM");
  expect(existsSync(join(cwd, "runs/latest"))).toBe(false);
});

test("SIGTERM ends a node whose look-up of the clock hangs", async () => {
  const cwd = scratch();
  const pipe = blockingFile(cwd);
  // Like a real look-up, it holds a thread of the pool.
  const hang = put(
    cwd,
    "hang.cjs",
    'require("node:dns").lookup = () => require("node:fs").readFile("pipe", () => {});',
  );
  const node = start(process.execPath, ["-r", hang, NODE, "--clock=ws://localhost:0", "--id=a"], { cwd });
  await pipe.opened();
  node.child.kill("SIGTERM");
  expect((await node.done).signal).toBe("SIGTERM");
});
