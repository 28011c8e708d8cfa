import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { smallTopology, watchFolder } from "../support/live-cluster.ts";
import { CLI, dackfJson, put, scratch, start } from "../support/processes.ts";
import { REFERENCE, ROOT } from "../support/resources.ts";

describe.skipIf(!REFERENCE)("public data", () => {
  test("the 54 Intel lab motes run as 54 processes", async () => {
    const cwd = scratch();
    const network = { file: join(REFERENCE, "data/graphs/mote_locs.txt"), radius: 6 };
    const { nodes, faults } = await dackfJson(
      ["run", put(cwd, "lab.json", smallTopology({ network, clock: { deadlineMs: 30_000 } })), "--out", "run"],
      { cwd },
    );
    expect(new Set(nodes.map(({ id }) => watchFolder(join(cwd, "run")).pidOf(id))).size).toBe(54);
    expect([nodes.every(({ steps }) => steps === 20), faults]).toEqual([true, []]);
  });

  test("New York's wind goes from the raw file to a cluster's report by the two commands in the manual", async () => {
    const cwd = scratch();
    copyFileSync(join(REFERENCE, "data/wind-new-york/weather.csv"), join(cwd, "weather.csv"));
    const [, commands] = /```sh\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/wind.md"), "utf8"));
    expect(commands.match(/^dackf /gm)).toHaveLength(2);
    const { code, stderr } = await start(
      "bash",
      ["-ec", `dackf() { "$0" "$CLI" "$@"; }\n${commands}`, process.execPath],
      { cwd, env: { ...process.env, CLI } },
    ).done;
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/outside the valid range.*weather.csv:1011: wind_speed: 1048/);
    expect(stderr).not.toMatch(/--skip|--frozen/);
    expect(existsSync(join(cwd, "runs/latest/report.html"))).toBe(true);
  });
});
