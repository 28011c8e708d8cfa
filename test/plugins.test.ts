import { appendFileSync, copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { styleOf } from "@dackf/algorithms";
import { compare, launch, loadScenario, replay, simulate, theory } from "@dackf/library";
import { formatEntry } from "@dackf/runtime";
import { describe, expect, test } from "vitest";
import { CASES } from "./support/cases.ts";
import { expectSameTable, largestGap, readNodeTable } from "./support/estimates.ts";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dackfJson, jsonLines, put, scratch } from "./support/processes.ts";
import { ROOT } from "./support/resources.ts";

const [GOSSIP, OWN_D_ACKF] = ["gossip", "own-d-ackf"].map((name) => join(ROOT, `examples/${name}.mjs`));

/** A plug-in that filters alone, and at node 2 in step 3 does something else first. */
const misbehaving = (deed, more = "") => `export default {
  name: "odd", phases: 1, ${more}
  *step(node, last, { step, reading }) {
    const own = node.update(node.predict(last, step), step, [{ from: node.index, values: reading }]);
    if (node.id === "2" && step === 3) { ${deed} }
    return { ...own, seen: [step] };
  },
};`;
const withPlugin = (code, overrides = {}) =>
  loadScenario(smallTopology(), {
    plugins: [put(scratch(), "odd.mjs", code)],
    "filter.algorithm": "odd",
    ...overrides,
  });

describe("D-ACKF, spelt out as a plug-in,", () => {
  const cases = CASES.filter(
    ({ name, algorithm, arithmetic }) =>
      algorithm === "d-ackf" && name !== "faults" && (arithmetic === "dual" || name === "gaps"),
  );
  test.each(cases)("matches $name in $arithmetic arithmetic", async ({ topology, arithmetic, expected }) => {
    const overrides = { plugins: [OWN_D_ACKF], "filter.algorithm": "own-d-ackf", "filter.arithmetic": arithmetic };
    const rows = [...simulate(await loadScenario(topology, overrides))].flatMap(({ step, estimates }) =>
      [...estimates].flatMap(([id, vector]) => vector.map(({ re, im }, c) => [`${step},${id},${c + 1}`, [re, im]])),
    );
    expectSameTable(new Map(rows), readNodeTable(expected));
  });

  test("gets the built-in's errors from compare, on any number of threads, and no theory", async () => {
    const cwd = scratch();
    const faults = [
      { at: 2, loss: 0.2 },
      { at: 5, bias: 1, by: 2 },
      { at: 9, stick: 2 },
      { at: 12, kill: 3 },
    ];
    put(cwd, "net.json", smallTopology({ faults, filter: { rounds: 2 } }));
    const flags = ["compare", "net.json", "--plugin", OWN_D_ACKF, "--trials", "800", "--no-report", "--threads"];
    const { results } = await dackfJson([...flags, "2"], { cwd });
    expect(results.map(({ algorithm }) => algorithm)).toHaveLength(8);
    expect(largestGap([results[0].mse, results[0].stderr], [results[7].mse, results[7].stderr])).toBeLessThan(1e-9);
    expect((await dackfJson([...flags, "1", "--algorithm", "own-d-ackf"], { cwd })).results).toEqual([results[7]]);

    const options = { plugins: [OWN_D_ACKF], algorithms: ["d-ackf", "own-d-ackf"], trials: 20, threads: 1 };
    const [builtIn, own] = await compare(await loadScenario(smallTopology()), options);
    expect([builtIn.theory?.length, own.theory]).toEqual([20, undefined]);
  });
});

test("nothing gives a plug-in the exact theory's numbers", async () => {
  const refusal = /the exact theory describes only the paper's algorithms( and the relay)?, and gossip is not one/;
  const overrides = { plugins: [GOSSIP], "filter.algorithm": "gossip" };
  const scenario = await loadScenario(smallTopology(), overrides);
  expect(() => theory(scenario)).toThrow(refusal);
  await expect(loadScenario(smallTopology(), { ...overrides, "filter.weights": "optimal" })).rejects.toThrow(
    /exact theory of the paper's algorithms, and gossip is not one/,
  );
  const { folder } = await launch(scenario, { inProcess: true, out: scratch() });
  expect(readFileSync(join(folder, "report.html"), "utf8").replaceAll("&#39;", "'")).toMatch(refusal);
  expect((await dackf(["report", folder])).stdout).toContain("There is no verdict. The exact theory describes only");
  for (const words of [
    ["theory", folder],
    ["weak-points", "starter", "--plugin", GOSSIP, "--algorithm", "gossip"],
  ])
    expect(await dackf(words)).toMatchObject({ code: 2, stderr: expect.stringMatching(refusal) });
});

test.each([
  ['throw new RangeError("too far");', /RangeError: too far\n +at .*step \(.*odd\.mjs.*:5:\d+\)$/],
  ['throw "text";', /it threw text/],
  ["yield [1]; yield [2];", /yields more often than its 1 phases allow/],
  ["last.estimate[0] += 1e-12;", /it changed last/],
  ["last.seen.push(0);", /it changed last/],
  ["last.more = 1;", /it changed last/],
  ["node.kept = 1;", /TypeError: .*not extensible/],
  ["return;", /it returned undefined, and not \{ estimate, covariance \}/],
  ["return { ...own, estimate: new Float64Array(3) };", /estimate has 3 numbers, and not 4/],
  ["return { ...own, estimate: own.estimate.map(() => NaN) };", /estimate holds NaN/],
  ["return { estimate: own.estimate };", /covariance is not a Float64Array/],
  ["yield own;", /yielded something other than a Float64Array or a list of numbers/],
  ["yield new Float64Array(100001);", /100001 numbers, and the limit for a message is 100000/],
  ["node.predict(own);", /node.predict got undefined for a step/],
  ["node.random().normal();", /node.random got undefined for a step/],
  ["node.dynamics();", /node.dynamics got undefined for a step/],
  ["node.sensor(node.index);", /node.sensor got undefined for a step/],
  ["node.weights([2, 3]);", /node.weights got undefined for self, which is a place among its 2 counts/],
  ["node.weights([2, 3], 2);", /node.weights got 2 for self/],
  ["node.weights([2, undefined], 0);", /node.weights got counts that are not/],
  ["node.inverse([1, 0, 0, NaN]);", /node.inverse got a matrix that holds NaN/],
  ["node.inverse([[1]]);", /node.inverse got a matrix that is not a Float64Array/],
  ["node.inverse([1, 2, 0, 1]);", /node.inverse got a matrix that is not symmetric/],
  ["node.inverse([1, 2]);", /2 numbers, which is not square/],
  ["return { ...own, covariance: own.covariance.map((value) => -value) };", /has the negative variance -\d/],
  ["this.previous = reading;", /TypeError: .*not extensible/],
  ["node.update(own, step, [{ from: 3, values: reading }]);", /index 3 is not in reach/],
  [
    "node.update(own, step, [{ from: 0, values: own.estimate }]);",
    /4 numbers from the node with index 0, whose reading has 2/,
  ],
])("a plug-in that does `%s` ends the run, by name, node and step", async (deed, message) => {
  const steps = simulate(await withPlugin(misbehaving(deed)));
  expect([steps.next().value.step, steps.next().value.step]).toEqual([1, 2]);
  expect(() => steps.next()).toThrow(new RegExp(`^the plug-in odd failed at node 2, step 3: .*${message.source}`, "s"));
});

test("a plug-in that knows no sensor but its own still runs among neighbours", async () => {
  const cwd = scratch();
  put(cwd, "net.json", smallTopology());
  const mseWith = async (reach) => {
    const flags = ["--plugin", put(cwd, `odd-${reach}.mjs`, misbehaving("", `reach: ${reach},`)), "--algorithm", "odd"];
    return (await dackfJson(["run", "net.json", "--in-process", "--no-report", ...flags], { cwd })).mse;
  };
  const mse = await mseWith(0);
  expect(mse[0]).toBeGreaterThan(0);
  expect(largestGap([mse], [await mseWith(1)])).toBeLessThan(1e-12);
});

test("a variance that rounding has put below zero is no mistake", async () => {
  const scenario = await withPlugin(misbehaving("return { ...own, covariance: own.covariance.map(() => -1e-17) };"));
  expect([...simulate(scenario)]).toHaveLength(20);
});

test("in a cluster, a failure shows the plug-in's stack and keeps the finished steps", async () => {
  const cwd = scratch();
  put(cwd, "net.json", smallTopology({ filter: { algorithm: "odd" }, clock: { deadlineMs: 30_000 } }));
  put(cwd, "odd.mjs", misbehaving("yield new Float64Array(100000); null.x;"));
  const { code, stderr } = await dackf(["run", "net.json", "--plugin", "odd.mjs", "--processes", "2", "--out", "run"], {
    cwd,
  });
  expect(code).toBe(1);
  expect(stderr).toMatch(/the plug-in odd failed at node 2, step 3: TypeError.*\n.* at .*odd\.mjs:5:/);
  expect(await dackfJson(["replay", "run", "--plugin", "odd.mjs"], { cwd })).toMatchObject({ same: true, steps: 2 });
});

test.each([
  ["export const step = 1;", {}, /default export must be an algorithm/],
  ['export default { name: "d-ackf", *step() {} };', {}, /one of dackf's own/],
  ['export default { name: "<b>", *step() {} };', {}, /needs a name of up to 60 letters/],
  ['export default { name: "odd", step() {} };', {}, /must be a generator/],
  ['export default { name: "odd", phase: 1, *step() {} };', {}, /Did you mean phases/],
  ['export default { name: "odd", phases: 1.5, *step() {} };', {}, /phases of odd must be a whole number/],
  [misbehaving("", "options: { share: 1 },"), { "filter.options.shar": 2 }, /odd has no option "shar". It has share/],
  [misbehaving("", "options: { share: 1 },"), { "filter.options.share": "x" }, /must be like its default, 1/],
  [
    misbehaving("", "assumes: { widelylinear: false },"),
    {},
    /assumes of odd may hold only widelyLinear and crossTerms/,
  ],
  [misbehaving("", 'assumes: { crossTerms: "false" },'), {}, /assumes of odd may hold only/],
  [misbehaving("", "assumes: false,"), {}, /assumes of odd may hold only/],
  [misbehaving(""), { "filter.algorithm": "nobodys" }, /there is no algorithm "nobodys".*--plugin/],
])("a plug-in or a setting that cannot work is refused: %#", async (code, overrides, message) => {
  await expect(withPlugin(code, overrides)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a file that is no module is refused", async () => {
  expect(await dackf(["check", "starter", "--plugin", put(scratch(), "odd.mjs", "export default {")])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/odd.mjs: this plug-in cannot be loaded: SyntaxError.*node --check/),
  });
});

test("a node gives the model's matrices, and an inverse", async () => {
  const deed = `const { H, R } = node.sensor(0, step), { F, Q } = node.dynamics(step), inverse = node.inverse(R);
    throw JSON.stringify([[...H], [...F.subarray(0, 4)], Q.length, R[0] + R[3], +(R[0] * inverse[0] + R[1] * inverse[2]).toFixed(9)]);`;
  const scenario = await withPlugin(misbehaving(deed));
  expect(() => [...simulate(scenario)]).toThrow("[[1,0,0,0,0,1,0,0],[1,0,0.1,0],16,2.5,1]");
});

test("a folder names its plug-in and never loads it, and replay says when it is missing or differs", async () => {
  const cwd = scratch();
  put(cwd, "net.json", smallTopology({ filter: { algorithm: "gossip", options: { share: 0.25 } } }));
  copyFileSync(GOSSIP, join(cwd, "mine.mjs"));
  const summary = await dackfJson(["run", "net.json", "--plugin", "mine.mjs", "--in-process", "--out", "run"], { cwd });
  expect(summary).toMatchObject({ messages: 20 * 8, payloadBytes: 20 * 8 * 4 * 8 });
  expect(readFileSync(join(cwd, "run/scenario.json"), "utf8")).not.toContain("mine.mjs");

  expect(await dackf(["replay", "run"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/plug-in.*gossip.*--plugin/),
  });
  expect(await dackfJson(["report", "run"], { cwd })).toMatchObject({ steps: 20 });
  expect(readFileSync(join(cwd, "run/report.html"), "utf8")).toContain("gossip (share = 0.25) · 4 nodes");
  expect((await dackf(["check", "net.json", "--plugin", "mine.mjs"], { cwd })).stdout).toContain(
    "gossip (share = 0.25), a plug-in with 1 phase",
  );
  const other = await dackfJson(["replay", "run", "--algorithm", "d-ackf"], { cwd });
  const direct = await launch(await loadScenario(smallTopology()), { inProcess: true, out: scratch(), report: false });
  expect([other.recordedMse, other.replayedMse]).toEqual([summary.mse, direct.mse]);

  appendFileSync(join(cwd, "mine.mjs"), "// A remark.\n");
  expect(await replay(join(cwd, "run"), { plugins: [join(cwd, "mine.mjs")] })).toMatchObject({ same: true });
  expect(await dackf(["replay", "run", "--plugin", "mine.mjs"], { cwd })).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/warning: .*mine.mjs differs from the plug-in that the run began with/),
  });
});

test("a plug-in that is edited is loaded afresh, and what it logs is in its node's log", async () => {
  const [folder, overrides] = [scratch(), { "filter.algorithm": "odd" }];
  const versions = [];
  for (const version of [1, 2]) {
    const plugins = [put(folder, "odd.mjs", misbehaving(`node.log({ version: ${version} });`))];
    const run = await launch(await loadScenario(smallTopology(), { plugins, ...overrides }), {
      inProcess: true,
      out: scratch(),
      report: false,
    });
    versions.push(...jsonLines(join(run.folder, "logs/node-2.jsonl")).flatMap(({ notes }) => notes ?? []));
  }
  expect(versions).toEqual([{ version: 1 }, { version: 2 }]);
  expect(formatEntry({ time: 0, level: 30, event: "step", msg: "", notes: versions[0] })).toContain(
    'notes {"version":1}',
  );
});

test("`init --plugin` writes one, whose option compare can sweep beside algorithms that lack it", async () => {
  const cwd = scratch();
  put(cwd, "net.json", smallTopology());
  expect(await dackf(["init", "--plugin"], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("plugin.mjs"),
  });
  const flags =
    "--plugin plugin.mjs --algorithm local-ackf,gossip --sweep filter.options.share=0,0.5 --trials 20 --threads 1";
  const { results } = await dackfJson(["compare", "net.json", ...flags.split(" ")], { cwd });
  const [alone, unshared, aloneAgain, shared] = results.map(({ mse }) => mse[0]);
  expect([unshared, aloneAgain]).toEqual([expect.closeTo(alone, 9), alone]);
  expect(shared).toBeLessThan(alone);
});

test("a comparison tells two plug-ins apart, and does not call their lines the theory", async () => {
  const cwd = scratch();
  put(cwd, "net.json", smallTopology());
  const flags = "--algorithm d-ackf,gossip,own-d-ackf --trials 3 --threads 1 --out out".split(" ");
  await dackfJson(["compare", "net.json", "--plugin", GOSSIP, "--plugin", OWN_D_ACKF, ...flags], { cwd });
  const report = readFileSync(join(cwd, "out/report.html"), "utf8");
  expect(report).toContain("The theory is left out for gossip, own-d-ackf");
  expect(report).toContain(styleOf("own-d-ackf", ["gossip", "own-d-ackf"]).colour);
});
