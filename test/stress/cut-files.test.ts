// Every file of a folder is cut short at a random byte, and every command is run on what is left.
import { cpSync, readdirSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { Random, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { liveCluster, watchFolder } from "../support/live-cluster.ts";
import { dackf, dackfJson, put, scratch, startDackf, until } from "../support/processes.ts";

const STEPS = 200;
const SEED = Number(process.env.DACKF_SEED ?? 1);

/** A folder as a power cut leaves it, with a live fault in it. */
async function crashedRun(settings) {
  const network = { type: "line", count: 2 };
  const run = await liveCluster({ steps: STEPS, network, clock: { intervalMs: 15 }, ...settings });
  await run.post("pace", { paused: true });
  await run.post("fault", { silent: 2, for: 3 });
  const steps = run.records().length + 30;
  for (const _ of range(31)) await run.post("pace", { step: true });
  await until(() => run.records().length > steps);
  process.kill(run.live().clockPid, "SIGKILL");
  await run.stop();
  return run;
}

async function viewOnce(folder) {
  const viewer = startDackf(["view", folder]);
  await until(() => viewer.child.exitCode !== null || viewer.output.stderr.includes("Ctrl-C"));
  viewer.child.kill("SIGINT");
  return viewer.done;
}

const recording = () => {
  const rows = range(STEPS).map((step) => `${step + 1},${Math.sin(step)},${step % 7 === 3 ? "" : Math.cos(step)}`);
  return { observations: { file: put(scratch(), "readings.csv", ["step,1,2", ...rows].join("\n")) } };
};

test.each([
  ["a simulation", () => ({}), () => true],
  ["a recording", recording, (name) => /^(recording|observations)/.test(name)],
])("no cut in the folder of %s gives a false result, a stack trace or a hang", async (_, settings, isChosen) => {
  const run = await crashedRun(settings());
  const whole = run.records().length;
  const random = new Random(SEED);
  const names = readdirSync(run.folder, { recursive: true }).filter((name) => name !== "logs" && isChosen(name));
  for (const name of names.sort()) {
    const folder = join(scratch(), "run");
    cpSync(run.folder, folder, { recursive: true });
    // Short of the last line ending, so that something is really lost.
    const size = Math.floor(random.uniform() * Math.max(0, statSync(join(folder, name)).size - 1));
    truncateSync(join(folder, name), size);
    const label = `${name}, cut at byte ${size}`;
    const results = await Promise.all([
      ...["report", "replay", "theory", "logs"].map((command) => dackf([command, folder])),
      dackf(["replay", folder, "--algorithm", "d-ckf"]),
      viewOnce(folder),
    ]);
    const losesSteps = /^(estimates|observations|truth|faults|scenario)/.test(name);
    for (const [at, { code, stdout, stderr }] of results.entries()) {
      expect(stdout + stderr, label).not.toMatch(/NaN|\n\s+at /);
      const isNamed = stderr.includes(`${name}: this is damaged`);
      expect(code === 0 || (code === 2 && isNamed) || /only 0 finished/.test(stderr), `${label}: ${stderr}`).toBe(true);
      // `logs` reads no table.
      if (losesSteps && at !== 3) expect(isNamed, `${label}: ${stdout}`).toBe(true);
      if (!losesSteps && name !== "record.jsonl") expect(stderr, label).not.toContain("damaged");
    }
    if (!losesSteps && name !== "record.jsonl") expect(results[1].stdout, label).toContain(`Replayed ${whole} steps`);
    expect((await dackf(["fault", "kill", "1", "--run", folder])).stderr, label).toMatch(/^dackf: .*\n$/);

    const resumed = await dackf(["resume", folder, "--no-report"]);
    if (/^(scenario|recording)/.test(name)) {
      expect(resumed, label).toMatchObject({ code: 2, stderr: expect.stringMatching(`${name}.* damaged`) });
    } else {
      expect(resumed, label).toMatchObject({ code: 0 });
      expect(await dackfJson(["replay", folder]), label).toMatchObject({ same: true, steps: STEPS });
      expect(watchFolder(folder).summary(), label).toMatchObject({ complete: true, steps: STEPS });
    }
  }
});
