import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { generatedFiles } from "../scripts/generated-files.ts";
import { smallTopology } from "./support/live-cluster.ts";
import { dackf, dackfJson, put, scratch } from "./support/processes.ts";
import { REFERENCE, ROOT } from "./support/resources.ts";

const read = (...path) => parse(readFileSync(join(...path), "utf8"), { merge: true, maxAliasCount: -1 });

test.each(Object.entries(await generatedFiles()))("%s is in step with the code (npm run generate)", (path, text) => {
  expect(readFileSync(join(ROOT, path), "utf8")).toBe(text);
});

const GOSSIP = readFileSync(join(ROOT, "examples/gossip.mjs"), "utf8");

/** Runs `dackf compose` with a plug-in that has an awkward name. */
async function composeWithPlugin(flags = [], { algorithm = "gossip", code = GOSSIP } = {}) {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology({ filter: { algorithm } }));
  put(cwd, "$my: {{own}}.mjs", code);
  const result = await dackf(["compose", file, "--plugin", "$my: {{own}}.mjs", "--out", "out.yml", ...flags], { cwd });
  return { ...result, written: () => read(cwd, "out.yml") };
}

async function awkwardComposeFile() {
  const cwd = scratch();
  const ids = ["A b", "a-b", "$HOME", "é", "京", "no"];
  const file = put(cwd, "$net: 1.json", smallTopology({ network: undefined, nodes: ids.map((id) => ({ id })) }));
  await dackfJson(["compose", file, "--out", "out.yml"], { cwd });
  return read(cwd, "out.yml");
}

test("compose names each service by its id, and keeps users' text from being interpolated", async () => {
  const { services } = await awkwardComposeFile();
  expect(Object.keys(services)).toEqual([
    "clock",
    "node-A-b-2",
    "node-a-b",
    "node-HOME",
    "node-e",
    "node-x",
    "node-no",
  ]);
  expect(services["node-HOME"].command).toContain("--id=$$HOME");
  expect(services.clock.command.at(-1)).toBe("/work/input/$$net: 1.json");
  expect(Object.values(services).flatMap(({ ports = [] }) => ports)).toEqual([expect.stringMatching(/^127\.0\.0\.1:/)]);
});

test("a stack's names suit Swarm, it publishes no port, and its token stays out of it and is kept", async () => {
  const cwd = scratch();
  const file = put(cwd, "$net.json", smallTopology({ network: undefined, nodes: [{ id: "a.b" }, { id: "$c" }] }));
  const tokenAfterWriting = async () => {
    expect(await dackfJson(["compose", file, "--swarm"], { cwd })).toEqual({
      file: "$net.stack.yml",
      services: ["clock", "node-a-b", "node-c"],
    });
    return readFileSync(join(cwd, "$net.token"), "utf8");
  };
  const token = await tokenAfterWriting();
  expect(await tokenAfterWriting()).toBe(token);
  expect(statSync(join(cwd, "$net.token")).mode & 0o777).toBe(0o600);
  const stack = read(cwd, "$net.stack.yml");
  expect(stack).toMatchObject({
    networks: { sensors: { driver: "overlay" } },
    configs: { "input-1": { file: "./$$net.json" } },
    secrets: { token: { file: "./$$net.token" } },
  });
  expect(JSON.stringify(stack)).not.toMatch(new RegExp(`${token.trim()}|"ports"`));

  put(cwd, "big.yaml", `${JSON.stringify(smallTopology())}\n#${"-".repeat(512_000)}`);
  expect(await dackf(["compose", "big.yaml", "--swarm"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("500 KiB"),
  });
});

test.each([
  ["secrets", []],
  ["configs", ["--swarm"]],
])("the clock and every node get the plug-in among their %s, if the topology uses it", async (kind, flags) => {
  const file = (await composeWithPlugin(flags)).written();
  expect(file[kind].plugin).toEqual({ file: "./$$my: {{own}}.mjs" });
  expect(Object.keys(file.services)).toHaveLength(5);
  for (const service of Object.values(file.services)) {
    const target = service.environment.DACKF_PLUGIN;
    expect(service[kind]).toContainEqual({ source: "plugin", target });
    expect(file.services.clock.command).toContain(`--plugin=${target}`);
  }
  const unused = await composeWithPlugin(flags, { algorithm: "d-ackf" });
  expect(JSON.stringify([unused.written().services.clock.command, unused.written()[kind]])).not.toContain("plugin");
});

test("compose refuses a topology without its plug-in, and a plug-in too large for Swarm", async () => {
  expect(await composeWithPlugin([], { algorithm: "rumour" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("name that file with --plugin"),
  });
  expect(await composeWithPlugin(["--swarm"], { code: `${GOSSIP}//${"-".repeat(512_000)}` })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/own\}\}\.mjs has .* 500 KiB/),
  });
});

test("compose does not overwrite a file that it did not write", async () => {
  const cwd = scratch();
  const file = put(cwd, "net.json", smallTopology());
  expect(await dackf(["compose", file, "--out", file], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("did not write it"),
  });
});

test.skipIf(!REFERENCE)("the files fit the Compose specification", async () => {
  const { $schema, ...specification } = JSON.parse(readFileSync(join(REFERENCE, "data/compose-spec.json"), "utf8"));
  const validate = new Ajv2020({ strict: false, validateFormats: false }).compile(specification);
  for (const file of [
    read(ROOT, "docker-compose.yml"),
    await awkwardComposeFile(),
    (await composeWithPlugin()).written(),
  ]) {
    expect(validate(file), JSON.stringify(validate.errors)).toBe(true);
    expect(validate({ ...file, services: { clock: { imag: "x" } } })).toBe(false);
  }
});
