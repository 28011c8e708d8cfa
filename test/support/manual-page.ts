import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { CLI, put, start } from "./processes.ts";
import { ROOT } from "./resources.ts";

/** Saves a page's topology under that name, runs its commands, and expects the output that it quotes. Returns the output. */
export async function followPage(path: string, topology: string, cwd: string): Promise<string> {
  const page = readFileSync(join(ROOT, path), "utf8");
  const blocks = (kind: string) =>
    [...page.matchAll(/^```(\w*)\n(.*?)^```/gms)].flatMap((m) => (m[1] === kind ? [m[2]] : []));
  put(cwd, topology, blocks("yaml")[0]);
  const { code, stdout, stderr } = await start(
    "bash",
    ["-ec", `dackf() { "$0" "$CLI" "$@"; }\n${blocks("sh").join("")}`, process.execPath],
    { cwd, env: { ...process.env, CLI } },
  ).done;
  expect(code, stderr).toBe(0);
  for (const quoted of blocks("")) expect(stdout).toContain(quoted.trim());
  return stdout;
}
