import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { smallTopology, watchFolder } from "../support/live-cluster.ts";
import { put, scratch, start } from "../support/processes.ts";
import { buildImage, docker, IMAGE } from "./project.ts";

test("on a bind mount, a live clock keeps its folder from other containers, and a frozen one gives way", async () => {
  buildImage();
  const shared = scratch();
  const network = { type: "line", count: 2 };
  put(shared, "net.json", smallTopology({ steps: 1_000_000, network, clock: { intervalMs: 20 } }));
  const inContainer = (...words) => {
    const name = `dackftest${Math.random().toString(36).slice(2, 8)}`;
    const flags = ["--name", name, "--hostname", "same", "--user", `${process.getuid()}`, "-v", `${shared}:/work`];
    const container = start("docker", ["run", ...flags, IMAGE, "dackf", ...words, "--no-report"]);
    onTestFinished(() => spawnSync("docker", ["rm", "--force", name]));
    return { name, ...container };
  };
  const run = watchFolder(join(shared, "run"));

  const first = inContainer("run", "net.json", "--out", "run");
  await run.nextRecord();
  const refused = await inContainer("resume", "run").done;
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining("its clock is still running") });

  docker("pause", first.name);
  const second = inContainer("resume", "run");
  await run.nextRecord();
  docker("unpause", first.name);
  expect(await first.done).toMatchObject({ code: 1, stderr: expect.stringContaining("another took it over") });
  await run.nextRecord();
  docker("stop", second.name);
  expect(run.summary()).toMatchObject({ state: "stopped", steps: run.records().length });
  await run.expectReplay();
});
