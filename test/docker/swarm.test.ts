import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { isWhole, smallTopology, watchFolder } from "../support/live-cluster.ts";
import { dackfJson, put, scratch, until } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";
import { buildImage, docker, IMAGE } from "./project.ts";

let isOurSwarm = false;

beforeAll(() => {
  buildImage();
  isOurSwarm = docker("info", "--format", "{{.Swarm.LocalNodeState}}") === "inactive";
  if (isOurSwarm) docker("swarm", "init", "--advertise-addr", "127.0.0.1", "--listen-addr", "127.0.0.1");
}, 600_000);
afterAll(() => isOurSwarm && docker("swarm", "leave", "--force"), 120_000);

async function deploy(stack, topology, ...flags) {
  const cwd = scratch();
  const { file } = await dackfJson(["compose", put(cwd, "net.json", topology), "--swarm", ...flags], { cwd });
  onTestFinished(() => spawnSync("docker", ["stack", "rm", stack]), 60_000);
  execFileSync("docker", ["stack", "deploy", "--resolve-image", "never", "-c", file, stack], {
    cwd,
    env: { ...process.env, DACKF_IMAGE: IMAGE },
  });
  const container = (service) =>
    docker("ps", "-q", "--filter", `label=com.docker.swarm.service.name=${stack}_${service}`);
  return { cwd, container, ...watchFolder(join(cwd, "runs/latest")) };
}

test("a stack's run, with a plug-in, scripted faults and awkward ids, is the in-process run, and its tasks then end", async () => {
  const ids = ["a.1", "$b", "{{c}}"];
  const plugin = put(scratch(), "{{my}} $own.mjs", readFileSync(join(ROOT, "examples/gossip.mjs"), "utf8"));
  const run = await deploy(
    "dackftest-same",
    smallTopology({
      network: undefined,
      nodes: ids.map((id) => ({ id })),
      links: [ids.slice(0, 2), ids.slice(1)],
      faults: [
        { at: 5, kill: "$b", for: 5 },
        { at: 12, loss: 0.2 },
      ],
      filter: { algorithm: "gossip" },
      clock: { deadlineMs: 30_000 },
    }),
    "--plugin",
    plugin,
  );
  const states = () => docker("stack", "ps", "--format", "{{.CurrentState}}", "dackftest-same");
  await until(() => states().match(/^Complete/gm)?.length === 4, states);
  await run.expectReplay("--plugin", plugin);
  await dackfJson(["run", "net.json", "--plugin", plugin, "--in-process", "--out", "alone"], { cwd: run.cwd });
  expect(readFileSync(join(run.folder, "estimates.csv"), "utf8")).toBe(
    readFileSync(join(run.cwd, "alone/estimates.csv"), "utf8"),
  );
});

test("Swarm replaces a killed node, which rejoins, and a killed clock, which resumes", async () => {
  const run = await deploy("dackftest-kill", smallTopology({ steps: 1_000_000, clock: { intervalMs: 50 } }));
  await run.nextRecord(isWhole);
  const killed = run.container("node-2");
  expect(JSON.parse(docker("inspect", killed))[0].Mounts).toEqual([]);
  expect(run.live().token).toBe(readFileSync(join(run.cwd, "net.token"), "utf8").trim());

  docker("kill", killed);
  await until(() => run.incidents().some(({ kind }) => kind === "returned"));
  await run.nextRecord(isWhole);
  expect(run.container("node-2")).not.toBe(killed);
  expect(docker("logs", run.container("node-2"))).toContain('"joining":true');

  docker("kill", run.container("clock"));
  await until(() => run.incidents().some(({ kind }) => kind === "clock-resumed"));
  await run.nextRecord(isWhole);
  docker("exec", run.container("clock"), "dackf", "fault", "cut", "1", "2");
  await run.nextRecord(({ irregular }) => irregular);

  docker("stack", "rm", "dackftest-kill");
  await until(() => run.summary().state === "stopped");
  await run.expectReplay();
});
