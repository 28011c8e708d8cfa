import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { pair } from "../support/comtrade.ts";
import { readCsv } from "../support/estimates.ts";
import { watchFolder } from "../support/live-cluster.ts";
import { dackf, dackfJson, put, scratch, start } from "../support/processes.ts";
import { REFERENCE, ROOT } from "../support/resources.ts";

const LIBRARY = join(ROOT, "dist/index.js");

test("damaged records are read or refused, within caps on memory and time", async () => {
  const folder = scratch();
  const outfile = join(folder, "fuzz.mjs");
  buildSync({
    entryPoints: [join(ROOT, "test/support/fuzz-comtrade.ts")],
    bundle: true,
    platform: "node",
    format: "esm",
    outfile,
  });
  const args = ["--max-old-space-size=128", outfile, LIBRARY, folder, "3000"];
  const { code, stdout, stderr } = await start(process.execPath, args, { timeout: 90_000 }).done;
  expect(code, stderr).toBe(0);
  const { failures, played, refused, mostBufferBytes } = JSON.parse(stdout);
  expect(failures).toEqual([]);
  expect(Math.min(played, refused)).toBeGreaterThan(300);
  expect(mostBufferBytes).toBeLessThan(128 * 2 ** 20);
});

test("check lists a record's channels, and Compose mounts both of its files", async () => {
  const cwd = scratch();
  for (const [name, contents] of Object.entries(pair("r", { type: "BINARY" }))) put(cwd, name, contents);
  const { stdout } = await dackf(["check", "r.dat"], { cwd });
  expect(stdout).toMatch(/Times +the time stamps agree with the declared rates/);
  expect(stdout).toMatch(/2 +B +V +secondary +-50.0+ .* Vb/);
  const { channels } = await dackfJson(["check", "r.cfg"], { cwd });
  expect(channels[0]).toMatchObject({
    number: 1,
    name: "Va",
    phase: "A",
    unit: "V",
    firstSamples: [100, 98.08, 92.388],
  });

  const observations = { file: "r.cfg", phases: [1, 2, 3] };
  put(
    cwd,
    "t.json",
    JSON.stringify({ model: { type: "three-phase", frequency: 50 }, nodes: [{ id: "a" }], observations }),
  );
  for (const flags of [[], ["--swarm"]]) {
    const composed = await dackf(["compose", "t.json", "--out", "-", ...flags], { cwd });
    expect(composed.stdout).toMatch(/\/work\/input\/r\.cfg.*\/work\/input\/r\.dat/s);
  }
});

describe.skipIf(!REFERENCE)("real recorders' files", () => {
  const folder = join(REFERENCE ?? "", "data/grid");
  const sourceOf = (file) => readFileSync(join(folder, file, "../SOURCE.md"), "utf8");

  /** Each file's first channel in its SOURCE.md, how many follow, and the words there that come before its first samples. */
  const FIRST_SAMPLES = {
    "ge-c60/3.cfg": [5, 3, "2498 µs:"],
    "strathmore/test1.cfg": [9, 3, "First samples:"],
    "three-substations/xtz.cfg": [1, 3, "0.87, 0.12 |"],
    "three-substations/ygz.cfg": [9, 3, "0.84, 0.14 |"],
    "three-substations/ymz.cfg": [1, 3, "0.87, 0.11 |"],
    "wisp-dialects/1.cfg": [1, 3, "UA, UB, UC |"],
    "wisp-dialects/4.CFG": [4, 3, "U32, Vo |"],
    "wisp-dialects/5.cfg": [7, 3, "Ua, Ub, Uc |"],
    "python-comtrade-dialects/sample_iso8859-1.cfg": [1, 1, "IA:"],
    "python-comtrade-dialects/sample_ascii.cff": [1, 1, "IA:"],
    "python-comtrade-dialects/sample_float32.cff": [1, 1, "test/out1:"],
  };

  test("every one gives the first samples that its source states", async () => {
    const { readComtrade } = await import(LIBRARY);
    const records = readdirSync(folder, { recursive: true }).filter((name) => /\.cf[gf]$/i.test(name));
    expect(records.sort()).toEqual(Object.keys(FIRST_SAMPLES).sort());
    for (const [file, [first, count, before]] of Object.entries(FIRST_SAMPLES)) {
      const stated = /^[-\d.,; ]+/.exec(sourceOf(file).split(before)[1])[0].match(/-?\d+(\.\d+)?/g);
      const { channels, warnings } = await readComtrade(join(folder, file));
      expect([file, stated.length > 0, warnings]).toEqual([file, true, []]);
      stated.forEach((text, at) => {
        const value = channels[first - 1 + (at % count)].values[Math.floor(at / count)];
        // Half of the last stated digit. One value is just that far off.
        const rounding = 0.5 * 10 ** -(text.split(".")[1]?.length ?? 6) + 1e-12;
        expect(Math.abs(value - Number(text)), `${file}: ${text}`).toBeLessThanOrEqual(rounding);
      });
    }
  });

  /** Each node's frequency just before the fault, which begins at step 338, and its largest departure from that after. */
  async function throughTheFault(alignment, ...flags) {
    const cwd = scratch();
    const ids = ["xtz", "ygz", "ymz"];
    const topology = {
      model: { type: "three-phase", frequency: 50, sampleRate: 1600 },
      clock: { deadlineMs: 30_000 },
      nodes: ids.map((id) => ({ id })),
      links: ids.map((id, at) => [id, ids[(at + 1) % 3]]),
      observations: {
        file: join(folder, "three-substations/{node}.cfg"),
        phases: { xtz: [1, 2, 3], ygz: [9, 10, 11], ymz: [1, 2, 3] },
        to: "0.39s",
        ...alignment,
      },
    };
    await dackfJson(["run", put(cwd, "t.json", JSON.stringify(topology)), "--out", "run", ...flags], { cwd });
    const rows = readCsv(join(cwd, "run/estimates.csv")).filter(({ component }) => component === "1");
    const nodes = ids.map((id) => {
      const frequencies = rows.filter(({ node }) => node === id).map(({ re }) => Number(re));
      const before = frequencies.slice(304, 336).reduce((total, each) => total + each) / 32;
      expect([frequencies.length, before]).toEqual([625, expect.closeTo(50.0123, 2)]);
      return Math.max(...frequencies.slice(336).map((each) => Math.abs(each - before)));
    });
    return { strays: nodes, pids: () => ids.map((id) => watchFolder(join(cwd, "run")).pidOf(id)) };
  }

  test("three substations, as three processes, keep their frequency through a fault that throws a strictly linear filter", async () => {
    const widely = await throughTheFault({ align: "onset" });
    expect(new Set(widely.pids()).size).toBe(3);
    const shifted = await throughTheFault({ shift: { ygz: "-7s", ymz: "-805.4ms" } }, "--in-process");
    const strictly = await throughTheFault({ align: "onset" }, "--algorithm", "frequency-ckf");
    const furthest = Math.max(...widely.strays, ...shifted.strays);
    expect(furthest).toBeLessThan(0.05);
    expect(Math.min(...strictly.strays)).toBeGreaterThan(3 * furthest);
  });
});
