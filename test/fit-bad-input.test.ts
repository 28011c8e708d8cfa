import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { fit } from "../packages/library/src/public/fit.ts";
import { dackf, dackfJson, put, scratch } from "./support/processes.ts";

const awkward = (folder, name = "r.csv") => join(import.meta.dirname, "awkward-files", folder, name);
const written = (cwd) => parse(readFileSync(join(cwd, "fitted.yaml"), "utf8"));
const EMPTY_STATION = awkward("fit-stops-at-empty-station");

/** The table of a, b, c and a late d, with each row's cells changed. */
function changed(cwd, header, change) {
  const rows = readFileSync(EMPTY_STATION, "utf8").trim().split(/\r?\n/).slice(1);
  return put(cwd, "r.csv", [header, ...rows.map((row, at) => change(row.split(","), at + 1).join())].join("\n"));
}

test.each([
  ["counter", "nodes record and battery do", "record,battery"],
  ["pressure", "node pressure does", "pressure"],
])(
  "among thermometers, the odd columns of %s are named, and skipping them cures the fit",
  async (folder, odd, skip) => {
    const [cwd, file] = [scratch(), awkward(`fit-takes-every-column/${folder}`)];
    const { code, stdout, stderr } = await dackf(["fit", file], { cwd });
    expect(code).toBe(0);
    expect(stderr).toContain(
      `warning: ${odd} not follow the signal that the others do. Use --skip ${skip}, or --only a,b,c\n`,
    );
    expect(stdout).toContain("no advice on D-ACKF or on correlation, because the columns do not all follow one signal");
    expect(stdout).not.toContain("matters");

    const cured = await dackfJson(["fit", file, "--skip", skip, "--force"], { cwd });
    expect(cured).toMatchObject({ warnings: [], gainFromCorrelation: { mean: expect.any(Number) } });
    expect(written(cwd).nodes).toMatchObject(["a", "b", "c"].map((id) => ({ id, H: expect.closeTo(1, 0.7) })));
    expect(await dackfJson(["check", "fitted.yaml"], { cwd })).toMatchObject({ nodes: 3, warnings: [] });
  },
);

test.each([[["--skip", "a, spare,d"]], [["--skip", "a, spare", "--skip", "d"]], [["--only", "a", "--only", "c"]]])(
  "an id may hold a comma, and a flag that lists ids may be repeated: %j",
  async (flags) => {
    const cwd = scratch();
    const file = changed(cwd, 'time,a,"a, spare",c,d', (cells) => cells);
    expect(await dackfJson(["fit", file, ...flags], { cwd })).toMatchObject({ warnings: [] });
    expect(written(cwd).nodes.map(({ id }) => id)).toEqual(["a", "c"]);
  },
);

test("a frozen sensor is dated, and the cure that is offered brings the estimates back to the truth", async () => {
  const [cwd, file] = [scratch(), awkward("frozen-sensor")];
  const doubted = await dackfJson(["fit", file], { cwd });
  expect(doubted.warnings).toEqual([
    "node d is frozen at 13.98 from step 101 to step 360 (260 readings). Treat such runs as missing with --frozen 10. Or use --skip d",
  ]);
  expect(doubted.adviceWithheld).toBe("a sensor freezes");
  expect(doubted).not.toHaveProperty("gainFromCorrelation");

  const cured = await fit({ observations: { file, frozen: 10 } });
  expect(cured).not.toHaveProperty("adviceWithheld");
  put(cwd, "fitted.yaml", cured.topology);
  expect(written(cwd).observations.frozen).toBe(10);
  await dackfJson(["run", "fitted.yaml", "--in-process", "--no-report", "--out", "run"], { cwd });
  const truth = readFileSync(awkward("frozen-sensor", "truth.txt"), "utf8").trim().split("\n").map(Number);
  const [header, ...rows] = readFileSync(join(cwd, "run/estimates.csv"), "utf8")
    .trim()
    .split("\n")
    .map((row) => row.split(","));
  const [step, node, re] = ["step", "node", "re"].map((name) => header.indexOf(name));
  const errors = rows
    .filter((row) => row[node] === "a" && row[step] > 100)
    .map((row) => (row[re] - truth[row[step] - 1]) ** 2);
  expect(errors).toHaveLength(260);
  // With the freeze left in, it is 0.32.
  expect(errors.reduce((total, error) => total + error) / 260).toBeLessThan(0.07);
});

test("a station that starts after the training steps is left out, and real readings are declared real", async () => {
  const cwd = scratch();
  const result = await dackfJson(["fit", EMPTY_STATION], { cwd });
  expect(result).toMatchObject({ leftOut: ["d"], warnings: [expect.stringContaining("node d has 0 readings")] });
  expect(result).toHaveProperty("gainFromCorrelation");
  expect(written(cwd).real).toBe(true);
  expect(JSON.stringify(written(cwd))).not.toMatch(/"(U|P|pseudocovariance)"/);
  expect(await dackfJson(["check", "fitted.yaml"], { cwd })).toMatchObject({ nodes: 3, warnings: [] });
});

test("all unusable stations are named at once, and the topology plays the steps that were fitted", async () => {
  const cwd = scratch();
  const rows = readFileSync(EMPTY_STATION, "utf8").trim().split(/\r?\n/).slice(1);
  const long = rows.flatMap((row) => {
    const [time, ...values] = row.split(",");
    return [...values, 7].map((value, at) => `${time},${"abcde"[at]},${value}`);
  });
  put(cwd, "r.csv", ["time,node,value", "2024-04-30 12:00,early,3", ...long].join("\n"));
  const { leftOut, warnings, steps } = await dackfJson(["fit", "r.csv"], { cwd });
  expect([leftOut, steps]).toEqual([["early", "d", "e"], 360]);
  expect(warnings).toEqual([
    expect.stringMatching(
      /^left out 3 nodes: .*node early has 1 reading, node d has 0 readings, node e always reads the same$/,
    ),
  ]);
  expect(await dackfJson(["check", "fitted.yaml"], { cwd })).toMatchObject({ nodes: 3, steps });
  expect(await dackfJson(["run", "fitted.yaml", "--in-process", "--no-report"], { cwd })).toMatchObject({
    complete: true,
  });
});

test("a change after the training steps is dated, and a cure keeps what is skipped already", async () => {
  const cwd = scratch();
  const file = changed(cwd, "time,a,b,c,d,old mast", ([time, a, b, c, d], step) => [
    time,
    a,
    +b + (step >= 300 ? 5 : 0),
    1.8 * c + 32,
    d,
    step,
  ]);
  const { stdout, stderr } = await dackf(["fit", file, "--skip", "d"], { cwd });
  expect(stderr).toContain("Use --skip d,'old mast', or --only a,b,c");
  expect(stderr).toContain("node c seems to be in other units, such as °F among °C");
  expect(stderr).toContain("the data must have changed, from about step 300");
  expect(stdout).toContain("the data changes after the training steps");
});

test("the library takes skip and only, and names them as options", async () => {
  const observations = { file: awkward("fit-takes-every-column/pressure") };
  expect(await fit({ observations })).toMatchObject({
    warnings: [expect.stringContaining('Use skip: ["pressure"], or only: ["a","b","c"]')],
    adviceWithheld: "the columns do not all follow one signal",
  });
  expect(await fit({ observations, only: ["a", "b", "pressure"], skip: ["pressure"] })).toMatchObject({
    warnings: [],
    sensors: [{ id: "a" }, { id: "b" }],
  });
  await expect(fit({ observations, skip: ["presure"] })).rejects.toThrow('Did you mean "pressure"?');
  await expect(fit({ observations, skip: "a" })).rejects.toThrow("skip must be a list");
  await expect(fit({ observations, only: ["a"], skip: ["a"] })).rejects.toThrow("nothing to fit");
});

test("a column's name may have commas in it", async () => {
  const [cwd, time, value] = [scratch(), "Date Time, GMT+01:00", "Temp, °C"];
  await dackfJson(["fit", awkward("comma-in-column-name", "logger1.csv"), "--time", time, "--value", value], { cwd });
  expect(written(cwd).observations).toMatchObject({ time, value });
});

test("a column that cannot be read can be skipped", async () => {
  const cwd = scratch();
  changed(cwd, "time,a,b,c,status", (cells, step) => [...cells.slice(0, 4), step % 2 ? "3 V" : "low"]);
  expect(await dackf(["fit", "r.csv"], { cwd })).toMatchObject({ code: 2, stderr: expect.stringContaining("status") });
  expect((await dackfJson(["fit", "r.csv", "--skip", "status"], { cwd })).sensors).toHaveLength(3);
});

test("flags give the header, the form of times, markers by column, freezes and a graph's keys", async () => {
  const cwd = scratch();
  changed(cwd, "", ([, a, b, c], step) => [step * 250, step === 5 ? 99 : a, step === 6 ? "M" : b, c]);
  put(cwd, "g.txt", "a b c\nb c\n");
  const flags =
    "--header t,a,b,c --time t --time-format ms --missing M --missing-in a=99 --frozen 9 --network g.txt --network-key format=neighbours";
  const { notes } = await dackfJson(["fit", "r.csv", ...flags.split(" ")], { cwd });
  expect(notes.join()).toMatch(/3 nodes and 3 links.*one every 250 ms from 250; 2 are missing/);
  expect(written(cwd).observations).toMatchObject({ missing: { "*": ["M"], a: ["99"] }, frozen: 9 });
  expect(await dackfJson(["check", "fitted.yaml"], { cwd })).toMatchObject({ nodes: 3, warnings: [] });

  const numbered = await dackfJson(["fit", "r.csv", "--no-header", "--time", "1", "--value", "4", "--force"], { cwd });
  expect(numbered.sensors).toMatchObject([{ id: "r" }]);
});
