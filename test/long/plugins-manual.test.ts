import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, dackfJson, put, scratch, start } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";

const page = readFileSync(join(ROOT, "docs/plugins.md"), "utf8");
const blocks = (language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, code]) => code);

test("the manual's plug-in goes through the manual's commands", async () => {
  const cwd = scratch();
  put(cwd, "trust.mjs", blocks("js")[0]);
  const script = ["set -e", 'dackf() { "$NODE" "$CLI" "$@"; }', ...blocks("sh")].join("\n");
  const env = { ...process.env, NODE: process.execPath, CLI };
  const { code, stdout, stderr } = await start("sh", ["-c", script], { cwd, env }).done;
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/\ntrust +\d.*\n2 +trust +\d.*Replayed 60 steps.*bit for bit.*MSE with d-ackf/s);
});

test("the manual's figures for sending on a change are those of its command", async () => {
  const cwd = scratch();
  mkdirSync(join(cwd, "examples"));
  symlinkSync(join(ROOT, "examples/send-on-change.mjs"), join(cwd, "examples/send-on-change.mjs"));
  const words = /^ {4}dackf (run demo .*)/m.exec(page)[1].split(" ");
  const { mse, payloadBytes } = await dackfJson([...words, "--no-report", "--log-level", "silent"], { cwd });
  const kilobytes = Math.round(payloadBytes / 1000).toLocaleString("en-US");
  expect(page).toMatch(new RegExp(`\\| 0\\.5 +\\| ${mse[0].toFixed(3)} +\\| ${kilobytes} +\\|`));
});
