import { appendFileSync, cpSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FitTest } from "@dackf/analysis";
import { Random, range } from "@dackf/estimation";
import { simulateSteps } from "@dackf/protocol";
import { StoredRun } from "@dackf/runtime";
import { defineTopology } from "@dackf/topology";
import { writeRunReport } from "@dackf/web";
import { expectHere } from "@dackf/web/expectation";
import { expect, test } from "vitest";
import { newRun, playInProcess } from "./support/folders.ts";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dropLastLines, put, scratch } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const FAULTS = [
  { at: 5, kill: 4, for: 4 },
  { at: 7, silent: 4, for: 6 },
];

async function newFolder() {
  return (await playInProcess({ steps: 40, faults: FAULTS })).folder;
}

function releasedFolder() {
  const folder = scratch();
  cpSync(join(ROOT, "test/folders/version-1/run"), folder, { recursive: true });
  return folder;
}

test.each([
  ["this release", newFolder],
  ["release 0.1", releasedFolder],
])(
  "wherever a table of %s is cut, the steps before it are read as they were, and the cut is named",
  async (_, make) => {
    const folder = await make();
    const sound = [...new StoredRun(folder).steps()];
    const random = new Random(1);
    for (const name of ["estimates.csv", "observations.csv", "truth.csv", "record.jsonl"]) {
      const path = join(folder, name);
      const bytes = readFileSync(path);
      for (const trial of range(30)) {
        const anywhere = random.below(bytes.length - 1);
        const kept = bytes.subarray(0, trial % 2 ? anywhere : bytes.lastIndexOf("\n", anywhere) + 1);
        writeFileSync(path, kept);
        const nextLine = `${bytes.subarray(Math.max(kept.lastIndexOf("\n") + 1, 0))}`.replace(/^step.*\n/, "");
        const read = [];
        const { damage } = new StoredRun(folder).survey((step) => read.push(step));
        expect(read).toEqual(sound.slice(0, Number(/\d+/.exec(nextLine)) - 1));
        expect(damage).toMatchObject({ isCutShort: true, message: expect.stringContaining(name) });
      }
      writeFileSync(path, bytes);
    }
  },
);

test.each([
  ["a row is lost", (text) => text.replace(/^9,2,1,.*\n/m, "")],
  ["a row is doubled", (text) => text.replace(/^9,2,1,.*\n/m, "$&$&")],
  ["a row takes another's place", (text) => text.replace(/^9,2,1,/m, "9,1,1,")],
  ["a dead node has a row", (text) => text.replace(/^8,2,1,/m, "8,4,1,")],
  ["a number is spoilt", (text) => text.replace(/^(9,2,1,)[^,]*/m, "$1NaN")],
])("where %s in the middle, no clock may go on and destroy the rest", async (_, spoil) => {
  for (const name of ["estimates.csv", "observations.csv"]) {
    const run = await playInProcess({ steps: 40, faults: FAULTS });
    const path = join(run.folder, name);
    writeFileSync(path, spoil(readFileSync(path, "utf8")));
    rmSync(run.path("summary"));
    const { size } = statSync(run.path("record"));
    await expect(run.playOn()).rejects.toThrow(new RegExp(`${name}.*damaged`));
    expect(statSync(run.path("record")).size).toBe(size);
  }
});

test("a new clock drops the rows of a step that the record lacks, whole or torn", async () => {
  const run = await playInProcess();
  const tables = () => ["observations", "truth"].map((name) => readFileSync(run.path(name), "utf8"));
  const before = tables();
  dropLastLines(run.path("record"), 2);
  appendFileSync(run.path("record"), '{"step":19,"elap');
  appendFileSync(run.path("estimates"), "21,1,1,0.");
  truncateSync(run.path("summary"), 10);
  expect(await run.playOn()).toMatchObject({ complete: true, steps: 20 });
  expect(tables()).toEqual(before);
  expect(run.survey()).toEqual({ steps: 20 });
});

test("a report of a damaged folder judges its whole steps, and says so", async () => {
  const folder = await newFolder();
  dropLastLines(join(folder, "estimates.csv"), 3);
  const warning = /estimates.csv: this is damaged: it ends before the end of step 40. .* 1 to 39/;
  const { code, stdout, stderr } = await dackf(["report", folder]);
  expect([code, stderr, stdout]).toEqual([0, expect.stringMatching(warning), expect.not.stringContaining("NaN")]);
  expect(readFileSync(join(folder, "report.html"), "utf8")).toMatch(warning);
  expect(await dackf(["replay", folder])).toMatchObject({ code: 2, stderr: expect.stringContaining("estimates.csv") });
});

test.each([
  ["a line that is no step", () => "stray\n", /record.jsonl:41: this is damaged: it is not JSON/],
  ["a step again", (text) => text.match(/.*\n$/)[0], /record.jsonl:41: this is damaged: it holds step 40/],
])("a report warns of %s after a finished run's last", async (_, strayLine, cause) => {
  const folder = await newFolder();
  const path = join(folder, "record.jsonl");
  appendFileSync(path, strayLine(readFileSync(path, "utf8")));
  const { survey } = await writeRunReport(new StoredRun(folder), expectHere);
  expect(survey.steps).toBe(40);
  expect(readFileSync(join(folder, "report.html"), "utf8")).toMatch(cause);
});

test("errors that are not numbers never fit the theory", async () => {
  const { scenario } = await defineTopology(smallTopology({ steps: 200 }));
  const outcomes = [(estimates) => estimates, () => []].map((last) => {
    const test = new FitTest(scenario);
    for (const record of simulateSteps(scenario))
      test.add(record.step === 200 ? { ...record, estimates: last(record.estimates) } : record);
    return test.verdict().outcome;
  });
  expect(outcomes).toEqual(["fits", "cannot-tell"]);
});

test("the readings of an unfinished recording of release 0.1 are counted by its copy of the recording", async () => {
  const file = put(scratch(), "r.csv", ["step,1,2,3,4", ...range(9).map((at) => `${at + 1},1,,3,4`)].join("\n"));
  const run = await newRun({ steps: 9, observations: { file } });
  const recording = readFileSync(run.path("recording"));
  await run.playOn();
  writeFileSync(run.path("recording"), recording);
  writeFileSync(run.path("record"), readFileSync(run.path("record"), "utf8").replaceAll('"readings":3', '"older":0'));
  expect(run.survey()).toEqual({ steps: 9 });
  dropLastLines(run.path("observations"), 4);
  expect(run.survey()).toMatchObject({ steps: 7, damage: { isCutShort: true } });
  expect((await dackf(["resume", run.folder])).stderr).toMatch(/it is complete\n.*observations.csv: this is damaged/);
});
