import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { commandFor, nodeFlags } from "../support/foreign-nodes.ts";
import { isWhole, liveCluster, smallTopology, watchFolder } from "../support/live-cluster.ts";
import { dackf, dackfJson, isAlive, put, scratch, startDackf, until } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";

const NODE = commandFor(join(ROOT, "dist/node.cjs"));
/** A node with a child that knows nothing of the run. Each start adds that child's pid to a file. */
const TREE = `sleep 300 & echo $! >> children; ${NODE}`;
const childrenIn = (cwd) => readFileSync(join(cwd, "children"), "utf8").trim().split("\n").map(Number);

function inScratch(topology = smallTopology()) {
  const cwd = scratch();
  const file = put(cwd, "net.json", topology);
  return { cwd, run: (...flags) => dackf(["run", file, "--out", "run", ...flags], { cwd }) };
}

test("the results and logs name the command as text, and an id reaches it as text", async () => {
  const id = "a=$(touch made)";
  const { cwd, run } = inScratch(
    smallTopology({ network: undefined, nodes: [{ id: "a" }, { id }], links: [["a", id]] }),
  );
  const command = `echo "<i>$DACKF_NODE_ID"; printf 'oh\\033[2J\\n' >&2; X=1 ${NODE} --log-level silent`;
  const { code, stdout } = await run(...nodeFlags(command, id));
  expect(code).toBe(0);
  expect(stdout).toContain(`Node ${id} was started by the command: ${command}`);
  expect(watchFolder(join(cwd, "run")).summary().foreignNodes).toEqual([{ id, command }]);
  expect(readFileSync(join(cwd, "run/report.html"), "utf8")).toContain("by the command: echo &#34;&#60;i&#62;");
  const logs = await dackf(["logs", "run", "--event", "output"], { cwd });
  expect(logs.stdout).toContain(`info  node ${id} <i>${id}`);
  expect(logs.stdout).toContain(`warn  node ${id} oh [2J`);
  expect(existsSync(join(cwd, "made"))).toBe(false);
});

test("a kill and Ctrl-C each end the command's whole tree, and a restart runs it again", async () => {
  const run = await liveCluster({}, ["--processes", "1", ...nodeFlags(TREE, 2)]);
  expect(childrenIn(run.cwd).map(isAlive)).toEqual([true]);
  await run.fault("kill", "2");
  await until(() => !childrenIn(run.cwd).some(isAlive));
  await run.fault("restart", "2");
  await run.nextRecord(isWhole);
  expect(childrenIn(run.cwd).map(isAlive)).toEqual([false, true]);
  expect(await run.stop()).toMatchObject({ code: 130, stderr: expect.not.stringContaining("the command") });
  await until(() => !childrenIn(run.cwd).some(isAlive));
  await run.expectReplay();
});

test("the tree dies with a killed launcher, and resume runs only a command that it is given", async () => {
  const run = await liveCluster({}, ["--processes", "1", ...nodeFlags(TREE, 2, 3)]);
  run.launcher.child.kill("SIGKILL");
  await run.launcher.done;
  await until(() => !childrenIn(run.cwd).some(isAlive) && run.summary().state === "abandoned");
  const resumed = startDackf(["resume", "run", "--no-report", "--processes", "1", ...nodeFlags(TREE, 3)], {
    cwd: run.cwd,
  });
  await run.nextRecord(isWhole);
  resumed.child.kill("SIGINT");
  const { stderr } = await resumed.done;
  expect(stderr.match(/node \d was started by a command/g)).toEqual(["node 2 was started by a command"]);
  expect(childrenIn(run.cwd)).toHaveLength(3);
  expect(run.summary().foreignNodes.map(({ id }) => id)).toEqual(["2", "3"]);
  await run.expectReplay();
});

test.each([
  ["no-such-program", /exited with code 127.*\n.*no-such-program.*not found/],
  ["true", /exited with code 0/],
  ["printf 'no luck' >&2; exit 3", /exited with code 3.*\n.*no luck/],
])("the command %j fails the run, which a sound one can then do", async (command, cause) => {
  const { run, cwd } = inScratch();
  const { code, stderr } = await run("--no-report", "--processes", "1", ...nodeFlags(command, 2));
  expect(code).toBe(1);
  expect(stderr).toContain("before its first step, the command for node 2");
  expect(stderr).toMatch(cause);
  expect((await dackf(["replay", "run"], { cwd })).stdout).toMatch(/nothing to replay/);
  if (command === "true") expect(await run("--no-report", ...nodeFlags(NODE, 2))).toMatchObject({ code: 0 });
});

test.each([
  [["--node", "9=true"], 'there is no node "9"'],
  [["--node", "true"], "ID=COMMAND"],
  [["--node", "2= "], "is empty"],
  [["--node", "2=true", "--node", "2=false"], "given twice"],
  [["--node", "2=true", "--in-process"], "--in-process or --node, not both"],
  [["--node", "2=true", "--algorithm", "central-ackf"], "has no nodes for --node to start"],
])("%j is refused before a folder is made", async (flags, cause) => {
  const { cwd, run } = inScratch();
  expect(await run(...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
  expect(existsSync(join(cwd, "run"))).toBe(false);
});

test("the library launches a command, and replays with a tolerance", async () => {
  const { launch, loadScenario, replay } = await import(pathToFileURL(join(ROOT, "dist/index.js")).href);
  const scenario = await loadScenario(smallTopology());
  const out = join(scratch(), "run");
  await expect(launch(scenario, { out, nodes: { 2: ["python3"] } })).rejects.toThrow("must be text");
  await expect(launch(scenario, { out, nodes: "2=true" })).rejects.toThrow("a command for each id");
  const result = await launch(scenario, { out, report: false, processes: 1, nodes: { 2: NODE } });
  expect(result).toMatchObject({ complete: true, foreignNodes: [{ id: "2", command: NODE }] });

  const table = readFileSync(join(out, "estimates.csv"), "utf8");
  put(
    out,
    "estimates.csv",
    table.replace(/(?<=^5,2,1,)[^,]+/m, (value) => `${Number(value) * (1 + 1e-7)}`),
  );
  expect(await replay(out)).toMatchObject({ same: false, tolerance: 0, difference: { step: 5, node: "2" } });
  expect(await replay(out, { tolerance: 1e-12 })).toMatchObject({ same: false, difference: { step: 5 } });
  expect(await replay(out, { tolerance: 1e-6 })).toEqual(await dackfJson(["replay", out, "--tolerance", "1e-6"]));
  expect(await replay(out, { tolerance: 1e-6 })).toMatchObject({ same: true, steps: 20 });
  await expect(replay(out, { tolerance: -1 })).rejects.toThrow("from 0 to below 1");
});
