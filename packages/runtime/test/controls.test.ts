import { expect, onTestFinished, test } from "vitest";
import { newRun, playInProcess } from "../../../test/support/folders.ts";
import { watchFolder } from "../../../test/support/live-cluster.ts";
import { until } from "../../../test/support/processes.ts";

async function liveRun(settings) {
  const run = await newRun({ steps: 1_000_000, clock: { intervalMs: 5 }, ...settings });
  const stopper = new AbortController();
  const playing = run.playOn({ signal: stopper.signal });
  onTestFinished(async () => {
    stopper.abort();
    await playing;
  });
  const { controlPort } = await until(() => run.live());
  return {
    ...watchFolder(run.folder),
    get: async (route) => (await fetch(`http://127.0.0.1:${controlPort}${route}`)).text(),
  };
}

test("asking a running clock for one step pauses it", async () => {
  const run = await liveRun();
  expect(await (await run.post("pace", { step: true })).json()).toEqual({ paused: true, intervalMs: 5 });
});

test("an id stays one label of a metric", async () => {
  const run = await liveRun({ network: undefined, nodes: [{ id: 'a"} 7\\' }] });
  expect(await run.get("/metrics")).toContain('dackf_node_up{node="a\\"} 7\\\\"} ');
});

test("a summary's error is the mean over the estimates that there were", async () => {
  const run = await playInProcess({ faults: [{ at: 3, kill: 2 }] });
  const squares = [...run.steps()].flatMap(({ truth, estimates }) =>
    estimates.filter(Boolean).map(([re, im]) => (truth[0] - re) ** 2 + (truth[1] - im) ** 2),
  );
  expect(squares).toHaveLength(62);
  expect(run.summary().mse[0]).toBeCloseTo(squares.reduce((a, b) => a + b) / 62, 12);
});
