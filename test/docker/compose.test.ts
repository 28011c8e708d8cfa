import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openPage } from "../support/browser.ts";
import { packed, projectWith, sh } from "../support/installed.ts";
import { isWhole, smallTopology } from "../support/live-cluster.ts";
import { dackf, dackfJson, put, until } from "../support/processes.ts";
import { SQUARE, trackingTopology, VAGUE } from "../support/ranges.ts";
import { docker, exitCodes, freshClone, HOST_UID, linesOf, project, putTopology } from "./project.ts";

test("plain `up` runs the demo; its page works; a node can be killed; `stop` is prompt", async () => {
  const run = project(freshClone());
  await run.compose("up", "-d");
  await run.nextRecord(isWhole);
  expect(Object.keys(run.inspect()).sort()).toEqual(
    ["clock", ...Array.from({ length: 20 }, (_, at) => `node-${at + 1}`)].sort(),
  );
  expect(new Set(Object.values(run.inspect()).map(({ Image }) => Image)).size).toBe(1);
  const uidOf = (service) => docker("top", run.container(service), "-o", "pid,uid,args").match(/(\d+) +node /)[1];
  expect([uidOf("node-3"), uidOf("clock")]).toEqual(["1000", `${HOST_UID}`]);
  expect(new Set(linesOf(await run.compose("logs", "--no-color", "node-3")).map(({ node }) => node))).toEqual(
    new Set(["3"]),
  );

  const link = (await run.compose("exec", "-T", "clock", "dackf", "link")).trim();
  await until(async () => (await run.compose("logs", "clock")).split(`Dashboard: ${link}`).length > 2);
  expect(run.inspect().clock.NetworkSettings.Ports).toEqual({
    "7420/tcp": [{ HostIp: "127.0.0.1", HostPort: "7420" }],
  });
  const { page, problems } = await openPage(link);
  await page.locator("#node-7").click();
  await page
    .getByRole("log")
    .getByText(/heard (\d) of \1/)
    .first()
    .waitFor();
  await page.getByRole("button", { name: "Kill node 8" }).click();
  await run.nextRecord(({ absent }) => `${absent}` === "7");
  await page.getByRole("button", { name: "Restart node 8" }).click();
  await page.getByRole("log").getByText("joining").waitFor();
  await run.nextRecord(isWhole);
  await page.close();
  expect(problems).toEqual([]);
  await until(() => run.inspect().clock.State.Health.Status === "healthy");

  await run.compose("kill", "node-3");
  await run.nextRecord(({ absent }) => `${absent}` === "2");
  expect(exitCodes(run).filter((code) => code === "running")).toHaveLength(20);

  // Whatever ignored SIGTERM would be killed after this timeout, and exit with 137.
  await run.compose("stop", "--timeout", "2");
  expect(exitCodes(run).sort()).toEqual([...Array(19).fill(0), 130, 137]);
  expect(run.summary()).toMatchObject({ state: "stopped" });
  await run.expectReplay();
});

test("for more than 20 nodes, the clock names the command, and every container exits", async () => {
  const clone = freshClone();
  const run = project(clone, {
    env: { TOPOLOGY: putTopology(clone, smallTopology({ network: { type: "ring", count: 21 } })) },
  });
  expect(await run.compose("up")).toContain("`dackf compose topologies/test.json`");
  expect(exitCodes(run).sort()).toEqual([...Array(20).fill(1), 2]);
  expect(existsSync(run.folder)).toBe(false);
});

test("a generated file survives kill and start, pause, disconnect and a restarted clock, and replays exactly", async () => {
  const clone = freshClone();
  const ids = ["a", "b", "$c", "d"];
  const links = [
    ["a", "b"],
    ["b", "$c"],
    ["$c", "d"],
    ["d", "a"],
  ];
  const clock = { intervalMs: 50, deadlineMs: 500 };
  const file = putTopology(
    clone,
    smallTopology({ steps: 1_000_000, clock, network: undefined, nodes: ids.map((id) => ({ id })), links }),
  );
  await dackfJson(["compose", file], { cwd: clone });
  const run = project(clone, { file: "test.compose.yml" });
  const without = (nodes) => run.nextRecord(({ absent, irregular }) => `${absent}` === `${nodes}` && !irregular);
  const address = (service) => run.inspect()[service].NetworkSettings.Networks[run.network].IPAddress;
  await run.compose("up", "-d");
  await run.nextRecord(isWhole);

  // Started in the order that gives each the other's address.
  const [low, high] = ["node-a", "node-b"].sort((a, b) =>
    address(a).localeCompare(address(b), "en", { numeric: true }),
  );
  const swapped = address(low);
  await run.compose("kill", low, high);
  await without([0, 1]);
  await run.compose("start", high);
  await run.compose("start", low);
  await run.nextRecord(isWhole);
  expect(address(high)).toBe(swapped);

  await run.compose("pause", "node-c");
  await without([2]);
  await run.compose("unpause", "node-c");
  await run.nextRecord(isWhole);

  docker("network", "disconnect", run.network, run.container("node-d"));
  await without([3]);
  await until(() => docker("logs", run.container("node-a")).includes("the link to node d is down"));
  docker("network", "connect", run.network, run.container("node-d"));
  await run.nextRecord(isWhole);

  await dackfJson(["fault", "kill", "b"], { cwd: clone });
  await without([1]);
  await run.compose("kill", "clock");
  await run.compose("start", "clock");
  await until(() => run.incidents().some(({ kind }) => kind === "clock-resumed"));
  await without([1]);
  await dackfJson(["fault", "restart", "b"], { cwd: clone });
  await run.nextRecord(isWhole);

  await run.compose("stop");
  expect(readdirSync(join(clone, "runs")).filter((name) => name.startsWith("test-"))).toHaveLength(1);
  await run.expectReplay();
});

test("a container stops at once while it starts; logs show the newest run, or readable lines", async () => {
  const clone = freshClone();
  const id = "a\uffff\u2028b";
  const file = putTopology(clone, smallTopology({ steps: 2, network: undefined, nodes: [{ id }] }));
  await dackfJson(["compose", file], { cwd: clone });
  const env = {};
  const run = project(clone, { file: "test.compose.yml", env });
  await run.compose("up", "--no-start");
  for (const service of ["clock", "node-a-b"]) {
    const container = run.container(service);
    docker("start", container);
    docker("stop", "-t", "60", container);
  }
  expect(exitCodes(run)).not.toContain(137);

  await run.compose("up");
  await run.compose("up");
  const input = await run.compose("logs");
  const stepsShown = async (...flags) =>
    linesOf((await dackf(["logs", "-", "--event", "step", "--json", ...flags], { input })).stdout).map(
      ({ node, step }) => node === id && step,
    );
  expect(await stepsShown()).toEqual([1, 2]);
  expect(await stepsShown("--all-runs")).toEqual([1, 2, 1, 2]);

  env.DACKF_LOG_FORMAT = "pretty";
  await run.compose("up");
  expect(await run.compose("logs", "--no-color")).toMatch(/\| [\d:.]+ info +clock +the run is complete/);
  expect(docker("logs", run.container("node-a-b"))).toMatch(/step 2: heard 0 of 0 \| .*estimate/s);
});

test("an installed package writes a Compose file that builds and runs, with the files that its topology names", async () => {
  const cwd = projectWith(packed());
  mkdirSync(join(cwd, "data"));
  mkdirSync(join(cwd, "nets"));
  put(cwd, "data/links.csv", "source,target\na,b\n");
  put(cwd, "data/a.csv", "step,value\n1,1\n2,2j\n");
  put(cwd, "data/b.csv", "step,value\n1,3\n");
  put(cwd, "data/track.csv", "step,x,y\n2,1,1\n");
  put(
    cwd,
    "nets/pair.json",
    smallTopology({
      steps: undefined,
      network: { file: "../data/links.csv" },
      observations: { file: ["../data/a.csv", "../data/b*.csv"] },
      truth: { file: "../data/track.csv", re: "x", im: "y" },
    }),
  );
  sh(cwd, "npx", "dackf", "compose", "nets/pair.json");
  const run = project(cwd, { file: "pair.compose.yml" });
  await run.compose("up", "--build");
  expect(exitCodes(run)).toEqual([0, 0, 0]);
  expect(run.summary()).toMatchObject({ complete: true, steps: 2, judgedSteps: 1 });
  expect(existsSync(join(run.folder, "report.html"))).toBe(true);
});

test("containers find a target from a vague start, with a sensor and an algorithm from two plug-ins, and replay exactly", async () => {
  const cwd = freshClone();
  const keys = {
    places: SQUARE.slice(1, 5),
    own: [{}, { type: "bearing", R: 0.001 }, {}, { type: "doppler" }],
    ...VAGUE,
  };
  const filter = { algorithm: "own-d-ackf", soften: true, quarantine: true, linearise: "cubature" };
  put(
    cwd,
    "net.json",
    trackingTopology({ ...keys, filter, faults: [{ at: 20, kill: 2, for: 5 }], clock: { deadlineMs: 30_000 } }),
  );
  const plugins = ["--plugin", join(cwd, "examples/doppler.mjs"), "--plugin", join(cwd, "examples/own-d-ackf.mjs")];
  await dackf(["compose", "net.json", ...plugins], { cwd });
  const run = project(cwd, { file: "net.compose.yml" });
  await run.compose("up");
  expect(exitCodes(run)).toEqual([0, 0, 0, 0, 0]);
  await run.expectReplay(...plugins);
});
