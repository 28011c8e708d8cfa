// Users' text and paths, in every kind of output.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { openPage } from "./support/browser.ts";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dackfJson, put, scratch } from "./support/processes.ts";
import { CHROMIUM } from "./support/resources.ts";

const MARKUP = "R&D &lt; <b>\"'";
const UNSPELLABLE = "\uffff\ufffe\u2028";
const CONTROLS = "\u001b[2J\u009b\u007f\r";
const NOT_IN_YAML = /[^\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]/;
const READINGS = Array.from({ length: 60 }, (_, at) => `${at + 1},a${UNSPELLABLE}b,${Math.sin(at * at)}\n`).join("");

async function awkwardReport() {
  const cwd = scratch();
  const [id, name, note, unit] = ["id", "name", "note", "unit"].map((word) => `${word} ${MARKUP}${UNSPELLABLE}\ud800`);
  const topology = smallTopology({
    name,
    note,
    model: { type: "linear", F: 0.9, Q: 1, initial: { mean: 0, covariance: 1 }, components: [{ name, unit }] },
    sensors: { H: 1, R: 1 },
    network: undefined,
    nodes: [{ id: id.slice(0, -1) }, { id: "&\uffff" }],
    faults: [{ at: 5, kill: id.slice(0, -1) }],
  });
  await dackfJson(["run", put(cwd, "net.json", topology), "--in-process", "--out", "run"], { cwd });
  return join(cwd, "run");
}

test("a report escapes every & and <, and holds only characters that XML allows", async () => {
  const folder = await awkwardReport();
  const figures = readdirSync(join(folder, "figures")).filter((name) => name.endsWith(".svg"));
  expect(figures).not.toEqual([]);
  for (const file of ["report.html", ...figures.map((name) => `figures/${name}`)])
    expect(readFileSync(join(folder, file), "utf8"), file).not.toMatch(/&(?!#\d+;|\w+;)|<b>|[\ufffe\uffff]/);
});

test.skipIf(!CHROMIUM)("a browser shows a report's text as it was written, and takes its figures as XML", async () => {
  const folder = await awkwardReport();
  const { page } = await openPage(`file://${folder}/report.html`);
  expect(await page.locator("h1").textContent()).toContain(`name ${MARKUP}`);
  for (const link of await page.getByRole("link", { name: "SVG" }).all()) {
    const text = readFileSync(join(folder, await link.getAttribute("href")), "utf8");
    const flaw = await page.evaluate(
      (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("parsererror")?.textContent,
      text,
    );
    expect(flaw).toBeUndefined();
  }
});

test("Compose files, stacks and fitted topologies spell with escapes what YAML cannot hold", async () => {
  const cwd = scratch();
  const id = `a${UNSPELLABLE}b`;
  const file = `net${CONTROLS}\n\u0085.json`;
  put(cwd, file, smallTopology({ network: undefined, nodes: [{ id }] }));
  const written = async (...args) => {
    const text = readFileSync(join(cwd, (await dackfJson(args, { cwd })).file), "utf8");
    expect(text).not.toMatch(NOT_IN_YAML);
    return parse(text, { merge: true });
  };
  for (const flags of [[], ["--swarm"]]) {
    const { services } = await written("compose", file, ...flags);
    expect(services["node-a-b"].command).toContain(`--id=${id}`);
    expect(services.clock.command.at(-1)).toBe(`/work/input/${file}`);
  }
  put(cwd, "data.csv", `step,node,value\n${READINGS}`);
  expect((await written("fit", "data.csv")).nodes[0].id).toBe(id);
});

test("no control character reaches the terminal, and JSON and printed commands keep their meaning", async () => {
  const cwd = scratch();
  const [file, folder] = [`net${CONTROLS}.json`, `run'${CONTROLS}`];
  put(cwd, file, smallTopology());
  const ran = await dackf(["run", file, "--in-process", "--no-report", "--out", folder], { cwd });
  const commands = [
    ["check", file],
    ["compose", file],
    ["init", `new${CONTROLS}.yaml`],
    ["logs", folder, "--node", "clock", "--json"],
    ["check", `missing${CONTROLS}.yaml`],
    ["check", file, `--${CONTROLS}`],
    [CONTROLS],
    ["report", folder, "--json"],
  ];
  const results = await Promise.all(commands.map((args) => dackf(args, { cwd })));
  for (const { stdout, stderr } of [ran, ...results]) {
    expect(stdout + stderr).toContain("\\u001b[2J");
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
  }
  expect(JSON.parse(results.at(-1).stdout).path).toBe(join(folder, "report.html"));
  const [, word] = /dackf report (.*)/.exec(ran.stdout);
  const env = { LC_ALL: "C.UTF-8" };
  expect(execFileSync("bash", ["--norc", "-c", `printf %s ${word}`], { env, encoding: "utf8" })).toBe(folder);
});

test("a path that cannot be written is named in one line, by every command", async () => {
  const cwd = scratch();
  put(cwd, "net.json", smallTopology());
  put(cwd, "data.csv", `step,node,value\n${READINGS}`);
  put(cwd, "afile", "mine");
  mkdirSync(join(cwd, "afolder"));
  await dackfJson(["run", "net.json", "--in-process", "--out", "run"], { cwd });
  rmSync(join(cwd, "run/figures"), { recursive: true });
  put(cwd, "run/figures", "");
  put(cwd, "runs", "");
  const toFile = [
    ["init"],
    ["compose", "net.json", "--out"],
    ["fit", "data.csv", "--force", "--out"],
    ["calibrate", "net.json", "--out"],
  ];
  const toFolder = [["run", "net.json"], ["theory", "net.json"], ["compare", "net.json"], ["replay", "run"], ["paper"]];
  const cases = [
    ...toFile.flatMap((args) => ["afile/x.yml", "afolder"].map((path) => [[...args, path], path])),
    ...toFolder.map((args) => [[...args, "--out", "afile/x"], "afile/x"]),
    [["compose", "net.json"], "runs"],
    [["clock", "net.json", "--port=0", "--dashboard=0"], "runs"],
    [["report", "run"], "run/figures"],
  ];
  const expectRefusal = async ([args, path]) => {
    const { code, stderr } = await dackf(args, { cwd });
    expect(code, `${args}`).toBeGreaterThan(0);
    expect(stderr, `${args}`).toMatch(new RegExp(`^dackf: .*${path}.*\n$`));
  };
  await Promise.all(cases.map(expectRefusal));
  expect(readFileSync(join(cwd, "afile"), "utf8")).toBe("mine");
});
