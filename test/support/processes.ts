import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { ROOT } from "./resources.ts";

export const CLI = join(ROOT, "dist/cli.js");

export function scratch() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "dackf-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Writes a file, as JSON unless it is text or bytes, and returns its path. */
export function put(folder, name, contents) {
  const path = join(folder, name);
  writeFileSync(
    path,
    typeof contents === "string" || contents instanceof Uint8Array ? contents : JSON.stringify(contents),
  );
  return path;
}

/** Starts a program, which is ended with the test if it is still there. */
export function start(program, args, { input, ...options } = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  child.stdin.on("error", () => {}).end(input);
  const done = new Promise((resolve, reject) =>
    child.on("error", reject).on("close", (code, signal) => resolve({ code, signal, ...output })),
  );
  onTestFinished(async () => {
    child.kill("SIGTERM");
    await done;
  });
  return {
    child,
    output,
    done,
    says: (pattern) =>
      until(
        () => pattern.exec(output.stdout + output.stderr),
        () => `${pattern} in: ${output.stdout}${output.stderr}`,
      ),
  };
}

/** dackf speaks no TLS, and reading extra certificates would slow every start. */
export const startDackf = (args, options) =>
  start(process.execPath, [CLI, ...args], {
    ...options,
    env: { ...(options?.env ?? process.env), NODE_EXTRA_CA_CERTS: undefined },
  });
export const dackf = (args, options) => startDackf(args, options).done;

/** Runs a command that must succeed, and returns what it prints with --json. */
export async function dackfJson(args, options) {
  const { code, stdout, stderr } = await dackf([...args, "--json"], options);
  if (code !== 0) throw new Error(`dackf ${args.join(" ")} exited with ${code}: ${stderr}${stdout}`);
  return JSON.parse(stdout);
}

const HANG_MS = 100_000;

/** Waits for something that shows only in files or other processes, and returns it. */
export async function until(condition, describe = () => String(condition)) {
  for (const startedAt = Date.now(); Date.now() - startedAt < HANG_MS; await delay(20)) {
    const result = await condition();
    if (result) return result;
  }
  throw new Error(`never happened: ${describe()}`);
}

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // An orphan that has exited lingers until init reaps it.
    return !existsSync("/proc") || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** The whole lines of a JSON-lines file that may not exist yet. */
export function jsonLines(path) {
  return existsSync(path)
    ? readFileSync(path, "utf8")
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line))
    : [];
}

/** As a power cut can. */
export function dropLastLines(path, count) {
  const lines = readFileSync(path, "utf8").split("\n");
  writeFileSync(path, [...lines.slice(0, -1 - count), ""].join("\n"));
}
