// What Windows and macOS do differently, by injected errors.
import { readdirSync, readFileSync, realpathSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { nodeLogPaths } from "@dackf/runtime";
import { expect, test } from "vitest";
import { playInProcess } from "./support/folders.ts";
import { smallTopology, watchFolder } from "./support/live-cluster.ts";
import { dackf, dackfJson, dropLastLines, put, scratch } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const PRELOAD = `--require ${JSON.stringify(join(ROOT, "test/support/windows-errors.cjs"))}`;
const asOnWindows = (barred) => ({ ...process.env, NODE_OPTIONS: PRELOAD, BARRED: `${barred}` });

test.each([1, Number.POSITIVE_INFINITY])(
  "a summary that is barred %d times is written, and runs/latest moves",
  async (barred) => {
    const cwd = scratch();
    const file = put(cwd, "net.json", smallTopology());
    for (const seed of [1, 2]) {
      const flags = ["--in-process", "--no-report", "--seed", `${seed}`];
      const { folder } = await dackfJson(["run", file, ...flags], { cwd, env: asOnWindows(barred) });
      expect(realpathSync(join(cwd, "runs/latest"))).toBe(join(cwd, folder));
      expect(watchFolder(join(cwd, folder)).summary()).toMatchObject({ complete: true, seed });
      expect(readdirSync(join(cwd, "runs"), { recursive: true }).filter((name) => /\.(part|link)$/.test(name))).toEqual(
        [],
      );
    }
  },
);

test("a torn step is dropped, though a file that is open for appending cannot be shortened", async () => {
  const run = await playInProcess({ network: { type: "line", count: 2 } });
  dropLastLines(run.path("record"), 1);
  rmSync(run.path("summary"));
  expect(await dackf(["resume", run.folder, "--no-report"], { env: asOnWindows(0) })).toMatchObject({ code: 0 });
  expect(run.survey()).toEqual({ steps: 20 });
});

test("ids that differ only in case get log files that differ by more, and those of release 0.1 are still found", async () => {
  const nodes = ["A", "a", "b", "ß", "SS"].map((id) => ({ id }));
  const { folder } = await playInProcess({ network: undefined, nodes });
  const paths = nodeLogPaths(folder, nodes);
  const names = ["node-A", "node-a~2", "node-b", "node-ß", "node-SS~5"];
  expect(paths).toEqual(names.map((name) => join(folder, "logs", `${name}.jsonl`)));
  expect(paths.map((path) => JSON.parse(readFileSync(path, "utf8").split("\n")[0]).node)).toEqual(
    nodes.map(({ id }) => id),
  );
  renameSync(paths[1], join(folder, "logs/node-a.jsonl"));
  expect(nodeLogPaths(folder, nodes)[1]).toBe(join(folder, "logs/node-a.jsonl"));
});
