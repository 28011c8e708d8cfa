import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { largestGap, readCsv } from "./support/estimates.ts";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dackfJson, put, scratch } from "./support/processes.ts";

const text = (...path) => readFileSync(join(...path), "utf8");

test("compare gives the same files on any number of threads, with the theory beside each figure", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology({ faults: [{ at: 1, loss: 0 }] }));
  const flags = [
    "--trials",
    "1200",
    "--algorithm",
    "d-ackf,d-ckf",
    "--sweep",
    "faults.1.loss=0:0.6:0.3",
    "--histories",
    "2",
  ];
  const [one] = await Promise.all(
    ["1", "3"].map((threads) =>
      dackfJson(["compare", file, ...flags, "--threads", threads, "--out", threads], { cwd }),
    ),
  );
  expect(text(cwd, "1/mse.csv")).toBe(text(cwd, "3/mse.csv"));
  expect(text(cwd, "1/mse.csv")).toMatch(/^algorithm,step,component,mse,stderr,faults.1.loss\n/);
  expect(one.results.map(({ value, algorithm }) => `${value} ${algorithm}`)).toEqual([
    "0 d-ackf",
    "0 d-ckf",
    "0.3 d-ackf",
    "0.3 d-ckf",
    "0.6 d-ackf",
    "0.6 d-ckf",
  ]);
  for (const { mse, stderr, theory } of one.results) expect(Math.abs(mse[0] - theory[0]) / stderr[0]).toBeLessThan(4);
  expect(one.results[4].theory[0]).toBeGreaterThan(one.results[0].theory[0]);
  expect(readdirSync(join(cwd, "1/figures"))).toContain("sweep-1.svg");
});

test("compare says what it leaves out", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology({ sensors: { R: 1, U: 1 }, faults: [{ at: 5, stick: 1 }] }));
  const { results, remarks } = await dackfJson(["compare", file, "--trials", "20"], { cwd });
  expect(results).toHaveLength(6);
  expect(remarks).toEqual([
    expect.stringContaining("d-ackf-information is left out"),
    expect.stringContaining("sticks"),
    expect.stringContaining("too few"),
  ]);
  expect(await dackf(["theory", file])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/sticks at step.*as the theory needs.*dackf compare/),
  });
});

test("real nodes use optimal weights with no extra message, and the theory of their folder is that of the file", async () => {
  const cwd = scratch();
  const file = put(
    cwd,
    "net.json",
    smallTopology({ steps: 40, clock: { deadlineMs: 30_000 }, faults: [{ at: 20, kill: 2, for: 3 }] }),
  );
  const run = (out, ...flags) => dackfJson(["run", file, "--out", out, "--no-report", ...flags], { cwd });
  const [apart, , plain] = await Promise.all([
    run("a", "--weights", "optimal"),
    run("b", "--weights", "optimal", "--in-process"),
    run("c", "--in-process"),
  ]);
  expect(text(cwd, "a/estimates.csv")).toBe(text(cwd, "b/estimates.csv"));
  expect(apart.mse).not.toEqual(plain.mse);
  expect([apart.messages, apart.bytes]).toEqual([plain.messages, plain.bytes]);

  await Promise.all([
    dackfJson(["theory", "a", "--out", "of-run"], { cwd }),
    dackfJson(["theory", file, "--weights", "optimal", "--out", "of-file"], { cwd }),
  ]);
  const [ofRun, ofFile] = ["of-run", "of-file"].map((name) => readCsv(join(cwd, name, "theory.csv")));
  expect(Object.keys(ofRun[0])).toEqual(["algorithm", "step", "component", "mse"]);
  expect(largestGap(...[ofRun, ofFile].map((rows) => rows.map(({ mse }) => Number(mse))))).toBeLessThan(1e-12);
  expect(readCsv(join(cwd, "of-run/theory-by-node.csv"))).toHaveLength((40 * 4 - 3) * 2);
});

test("paper tests every claim, and only the known slips fail", async () => {
  const out = scratch();
  const { claims } = await dackfJson(["paper", "--trials", "64", "--out", out]);
  expect(claims.filter(({ isOurs }) => isOurs).map(({ source }) => source)).toEqual([
    "Remark 4",
    "Remark 8",
    "Projectile",
  ]);
  expect(readFileSync(join(out, "report.html"), "utf8")).toMatch(
    /19 of the paper.{1,6}s 21 claims hold.*Figure 3a.*<tr class="bad"><td>Remark 4/s,
  );
  expect(claims.filter(({ holds }) => !holds).map(({ source }) => source)).toEqual([
    "Remark 4",
    "Remark 8",
    "Assumption 1",
    "Projectile",
  ]);
  expect(readdirSync(join(out, "figures"))).toHaveLength(14);
});

test("a run's report stands alone, keeps ids as text, and can be written again", async () => {
  const cwd = scratch();
  const ids = ["<img src=x onerror=alert(1)>", "=cmd()", "a&b"];
  const network = { network: undefined, nodes: ids.map((id) => ({ id })), links: [ids.slice(0, 2), ids.slice(1)] };
  const file = put(
    cwd,
    "net.json",
    smallTopology({ ...network, name: "</title><script>", steps: 150, faults: [{ at: 50, bias: ids[0], by: 30 }] }),
  );
  expect((await dackfJson(["run", file, "--in-process", "--out", "run"], { cwd })).verdict.outcome).toBe("too-large");
  const html = text(cwd, "run/report.html");
  expect(html).toContain("do not fit the theory");
  expect(html).not.toMatch(/<script|<img|(src|href)="(https?:)?\/\/|NaN|undefined/);
  const names = [
    "band-imaginary",
    "band-real",
    "error-by-node",
    "error-over-time-1",
    "error-over-time-2",
    "messages",
    "network",
    "suspect-1",
    "track",
  ];
  expect(readdirSync(join(cwd, "run/figures")).sort()).toEqual(names.flatMap((name) => [`${name}.csv`, `${name}.svg`]));
  expect(text(cwd, "run/figures/network.svg")).toMatch(/^<svg[^>]* xmlns=/);
  const byNode = readCsv(join(cwd, "run/figures/error-by-node.csv"));
  expect(new Set(byNode.map(({ series }) => series))).toEqual(
    new Set(["central-ackf", "local-ackf", "this run (d-ackf)", "theory", "with quarantine"]),
  );
  expect(byNode[1].node).toBe("'=cmd()");
  await dackfJson(["report", "run"], { cwd });
  expect(text(cwd, "run/report.html")).toBe(html);
});

test("a large network's report is small, and says what it leaves out", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology({ steps: 3, network: { type: "grid", count: 1000 } }));
  await dackfJson(["run", file, "--in-process", "--log-level", "silent", "--out", "run"], { cwd });
  const html = text(cwd, "run/report.html");
  expect(html).toMatch(/theory and its verdict are left out.*central-ackf baseline is left out/s);
  expect(html.length).toBeLessThan(400_000);
});
