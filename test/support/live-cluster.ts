import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { dackfJson, jsonLines, put, scratch, startDackf, until } from "./processes.ts";

export function smallTopology(settings = {}) {
  return {
    steps: 20,
    model: { type: "constant-velocity", dt: 0.1, noise: { variance: 1, noncircularity: 0.7 } },
    network: { type: "ring", count: 4 },
    sensors: { R: 2, noncircularity: 0.5, phase: 2, common: { R: 0.5 } },
    ...settings,
  };
}

/** What a test can see of a run through its folder. */
export function watchFolder(folder) {
  const records = () => jsonLines(join(folder, "record.jsonl"));
  const log = (id) => jsonLines(join(folder, "logs", id === "clock" ? "clock.jsonl" : `node-${id}.jsonl`));
  return {
    folder,
    records,
    log,
    pidOf: (id) => log(id).at(-1).pid,
    live: () => JSON.parse(readFileSync(join(folder, "live.json"), "utf8")),
    summary: () => JSON.parse(readFileSync(join(folder, "summary.json"), "utf8")),
    incidents: () => records().flatMap(({ incidents = [] }) => incidents),
    /** Waits for a step, later than any so far, that passes the test. */
    nextRecord(test = () => true) {
      const seen = records().length;
      return until(
        () =>
          records()
            .slice(seen + 1)
            .find(test),
        () => `a step with ${test} in ${JSON.stringify(records().slice(-2))}`,
      );
    },
    logs: (id, test) =>
      until(
        () => log(id).find(test),
        () => `a line with ${test} in ${JSON.stringify(log(id).slice(-3))}`,
      ),
    /** Sends a request to the live clock's controls. */
    post(route, body) {
      const { controlPort, controlToken } = this.live();
      const request = {
        method: "POST",
        headers: { authorization: `Bearer ${controlToken}` },
        body: JSON.stringify(body),
      };
      return fetch(`http://127.0.0.1:${controlPort}/api/${route}`, request);
    },
    async expectReplay(...flags) {
      expect(await dackfJson(["replay", folder, ...flags])).toMatchObject({
        same: true,
        tolerance: 0,
        steps: records().length,
      });
    },
  };
}

export const isWhole = (record) => !record.absent && !record.irregular;

/** Starts a cluster that runs until the test stops it, and waits for its first steps. */
export async function liveCluster(settings = {}, flags = []) {
  const cwd = scratch();
  const file = put(
    cwd,
    "live.json",
    smallTopology({ steps: 1_000_000, ...settings, clock: { intervalMs: 20, ...settings.clock } }),
  );
  const launcher = startDackf(["run", file, "--out", "run", "--no-report", ...flags], { cwd });
  const run = watchFolder(join(cwd, "run"));
  await run.nextRecord();
  return {
    ...run,
    cwd,
    file,
    launcher,
    fault: (...words) => dackfJson(["fault", ...words, "--run", run.folder]),
    stop() {
      launcher.child.kill("SIGINT");
      return launcher.done;
    },
  };
}
