import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { connectedComponents, jointNoise, neighbourLists, valueAt } from "@dackf/estimation";
import { parseComplex } from "@dackf/formats";
import { defineTopology, loadTopology, parseTopology, parseValue, topologyJsonSchema } from "@dackf/topology";
import { Ajv } from "ajv";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { largestGap } from "../../../test/support/estimates.ts";
import { put, scratch } from "../../../test/support/processes.ts";
import { ROOT } from "../../../test/support/resources.ts";
import { overridesOf } from "../../cli/src/load.ts";
import { holdsNames } from "../src/files/spelling.ts";

const BASE = { model: { type: "random-walk", noise: { variance: 1 } }, sensors: { R: 1 } };
const define = async (more) => (await defineTopology({ ...BASE, ...more })).scenario;
const load = (text, name = "t.yaml") => loadTopology(put(scratch(), name, text));
const BUNDLED = readdirSync(join(ROOT, "topologies")).filter((name) => name.endsWith(".yaml"));

test.each([
  ["3", 3, 0],
  ["1+2j", 1, 2],
  ["1 + 2i", 1, 2],
  ["(1-2j)", 1, -2],
  ["-j", 0, -1],
  ["1e-3j", 0, 0.001],
  ["1e+2-2.5E-1J", 100, -0.25],
  ["−1+j2", -1, 2],
])("reads the complex number %s", (text, re, im) => expect(parseComplex(text)).toEqual({ re, im }));

test.each(["", "1+2", "j+", "1 2j", "0x10", "1+2jj", "1,5", "--1"])("does not read %j as a number", (text) =>
  expect(parseComplex(text)).toBeUndefined(),
);

test.each([
  ["paper-projectile", {}],
  ["paper-ar2", { "model.noise.noncircularity": 0.5, "sensors.noncircularity": 0.9, "sensors.phase": "pi/2" }],
])("the short form of %s expands to the case's long form", async (name, overrides) => {
  const short = (await loadTopology(join(ROOT, "topologies", `${name}.yaml`), overrides)).scenario;
  const long = (await loadTopology(join(ROOT, "test/cases", name, "topology.json"))).scenario;
  const numbers = ({ system }) =>
    [system.initial, valueAt(system.dynamics, 1), jointNoise(system, 1, { crossTerms: true })].map((part) =>
      Object.values(part).map(({ re, im }) => [re, im]),
    );
  expect(largestGap(numbers(long), numbers(short))).toBeLessThan(1e-13);
  expect(short.links).toEqual(long.links);
});

test.each(BUNDLED)("%s loads with no warning, and fits the JSON Schema", async (name) => {
  const path = join(ROOT, "topologies", name);
  const validate = new Ajv({ strict: false }).compile(topologyJsonSchema());
  const value = parse(readFileSync(path, "utf8"));
  expect((await loadTopology(path)).warnings).toEqual([]);
  expect(validate(value), JSON.stringify(validate.errors)).toBe(true);
  expect(validate({ ...value, stps: 1 })).toBe(false);
  expect(validate({ ...value, sensors: { R: [[[1]]] } })).toBe(false);
});

test.each([
  [{ type: "ring", count: 50 }, 50],
  [{ type: "ring", count: 2 }, 1],
  [{ type: "ring", count: 1 }, 0],
  [{ type: "line", count: 5 }, 4],
  [{ type: "star", count: 5 }, 4],
  [{ type: "complete", count: 5 }, 10],
  [{ type: "grid", rows: 3, columns: 4 }, 17],
  [{ type: "grid", count: 7 }, 8],
  [{ type: "geometric", count: 10, radius: 2 }, 45],
  [{ type: "small-world", count: 30, neighbours: 4, rewire: 0.3 }, 60],
  [{ type: "scale-free", count: 30, attach: 2 }, 57],
])("%o is connected, with %i links", async (network, count) => {
  const { nodes, links } = await define({ network });
  expect(links).toHaveLength(count);
  expect(connectedComponents(neighbourLists(nodes.length, links))).toHaveLength(1);
});

test("a geometric graph with no radius is connected", async () => {
  for (const seed of [1, 2, 3, 4, 5])
    expect((await defineTopology({ ...BASE, network: { type: "geometric", count: 100, seed } })).warnings).toEqual([]);
});

test("a run's seed leaves a random graph alone", async () => {
  const links = async (seed, graphSeed) =>
    (await define({ seed, network: { type: "geometric", count: 30, seed: graphSeed } })).links;
  expect(await links(1, 1)).toEqual(await links(2, 1));
  expect(await links(1, 1)).not.toEqual(await links(1, 2));
});

test("nodes override the defaults, and changes hold from their step on", async () => {
  const { system } = await define({
    network: { type: "line", count: 2 },
    sensors: { R: 2, noncircularity: 0.5 },
    nodes: [{ id: "2", U: { re: 0, im: 1 } }],
    correlations: [{ between: [1, 2], R: "0.1j", U: 0 }],
    changes: [
      { at: 9, model: { F: 0.5 }, correlations: [{ between: [2, 1], R: "0.3j" }] },
      { at: 5, nodes: [{ id: 1, R: 4 }] },
    ],
  });
  const at = (step) => jointNoise(system, step, { crossTerms: true });
  expect(at(4)).toMatchObject({
    R: { re: [2, 0, 0, 2], im: [0, 0.1, -0.1, 0] },
    U: { re: [1, 0, 0, 0], im: [0, 0, 0, 1] },
  });
  expect(at(5)).toMatchObject({ R: { re: [4, 0, 0, 2] }, U: { re: [2, 0, 0, 0] } });
  expect(at(9).R.im).toEqual([0, -0.3, 0.3, 0]);
  expect([8, 9].map((step) => valueAt(system.dynamics, step).F.re[0])).toEqual([1, 0.5]);
});

const SHORT = "model: { type: random-walk, noise: { variance: 1 } }\nsensors: { R: 1 }\n";

test("an id keeps its spelling", async () => {
  const { scenario } = await load(
    `${SHORT}nodes: [{ id: 007 }, { id: 7 }, { id: 1.10 }, { id: 12345678901234567890 }]\nlinks: [[007, "7"]]`,
  );
  expect(scenario.nodes.map(({ id }) => id)).toEqual(["007", "7", "1.10", "12345678901234567890"]);
  expect(scenario.links).toEqual([[0, 1]]);
});

test("an id keeps its spelling in --set, in a merged map and as a map's key", async () => {
  const text = `model: { type: three-phase, angles: { 007: 1 } }
nodes: [{ id: 7 }, { <<: { id: 007 } }, { id: 1.10 }]
faults: [{ at: 1, kill: 7 }]`;
  const set = ["links=[[007, 1.10]]", "faults.1.kill=007", "faults.1.at=02", "name=1.0"];
  const { scenario } = await parseTopology("t.yaml", text, overridesOf({ set }));
  expect(scenario).toMatchObject({ name: "1.0", links: [[1, 2]], faults: [{ at: 2, node: 1 }] });
  expect(scenario.system.own.script.jumps[0].radians).toEqual([null, 1, null]);
  const moved = await parseTopology("t.yaml", text, overridesOf({ set: ["model.angles.007=0.50"] }));
  expect(moved.scenario.system.own.script.jumps[0].radians).toEqual([null, 0.5, null]);
});

test("01 means node 1 as a map's key and in --set, if no node is spelt so", async () => {
  const parse = async (angles, ...set) => {
    const text = `model: { type: three-phase, angles: ${angles} }
nodes: [{ id: 1 }, { id: 2 }]
faults: [{ at: 1, kill: 2 }]`;
    return (await parseTopology("t.yaml", text, overridesOf({ set }))).scenario;
  };
  const scenario = await parse("{ 01: 1, <<: { 2.0: 2 } }", "links=[[01, 02]]", "faults.01.kill=01");
  expect(scenario).toMatchObject({ links: [[0, 1]], faults: [{ node: 0 }] });
  expect(scenario.system.own.script.jumps[0].radians).toEqual([1, 2]);
  await expect(parse("{ 01: 1, 1: 2 }")).rejects.toThrow('t.yaml:1: model.angles.01: there is no node "01"');
  await expect(parse("{ 03: 1 }")).rejects.toThrow('there is no node "03"');
  await expect(load(`${SHORT}nodes: [{ id: 1 }, { id: 2 }]\nlinks: [[01, 2]]`)).rejects.toThrow('no node "01"');
});

test("a number is its value as the key of a map that does not go by node", () => {
  const text = "{ observations: { missing: { 01: -9 } }, sensors: { options: { 0.50: 1, shift: { 1.0: 2 } } } }";
  expect(parseValue("t.yaml", text)).toEqual({
    observations: { missing: { 1: -9 } },
    sensors: { options: { 0.5: 1, shift: { 1: 2 } } },
  });
});

test("every key of the schema that takes ids keeps their spelling", () => {
  const keys = new Set();
  const visit = (schema, key) => {
    if (/\/(id|ids|pair)$/.test(schema?.$ref)) keys.add(key);
    for (const [part, inner] of typeof schema === "object" ? Object.entries(schema ?? {}) : [])
      if (part === "properties") for (const [name, value] of Object.entries(inner)) visit(value, name);
      else visit(inner, key);
  };
  visit(topologyJsonSchema());
  expect([...keys]).toEqual(expect.arrayContaining(["id", "links", "kill", "partition"]));
  expect([...keys].filter((key) => !holdsNames([key]))).toEqual([]);
});

test("anchors, merges and emptied sections work", async () => {
  const { scenario } = await load(
    `${SHORT}nodes:\n  - &first { id: 1, R: 5 }\n  - { <<: *first, id: 2 }\nfaults:\n  # - { at: 1, kill: 1 }\n`,
  );
  expect(scenario.system.sensors[1][0].value.R.re).toEqual([5]);
});

test("a disconnected graph gets a warning", async () => {
  expect((await defineTopology({ ...BASE, nodes: [{ id: 1 }, { id: 2 }] })).warnings).toEqual([
    expect.stringContaining("disconnected"),
  ]);
});

const ACCENTED = `${SHORT}nodes:\n  - id: Zürich €\n`;

test.each([
  ["a byte-order mark", iconv.encode(ACCENTED, "utf-8", { addBOM: true })],
  ["UTF-16", iconv.encode(ACCENTED, "utf-16le", { addBOM: true })],
  ["UTF-16 with no mark", iconv.encode(ACCENTED, "utf-16be")],
  ["Windows-1252", iconv.encode(ACCENTED, "windows-1252")],
  ["Windows line endings", ACCENTED.replaceAll("\n", "\r\n")],
  ["old Mac line endings", ACCENTED.replaceAll("\n", "\r")],
  ["JSON indented with tabs", JSON.stringify(parse(ACCENTED), null, "\t")],
])("a file saved with %s gives the same scenario", async (_, contents) => {
  expect((await load(contents)).scenario).toEqual((await load(ACCENTED)).scenario);
});
