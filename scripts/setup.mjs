// Makes a fresh clone ready to run: installs what the lock file lists, if that has not been done, and builds.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const [major, minor] = process.versions.node.split(".").map(Number);
if (!((major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22)) {
  console.error(`dackf needs Node.js 20 from 20.19 on, or 22.12 or later, and this is ${process.version}.`);
  process.exit(1);
}

function isInstalled() {
  const record = "node_modules/.package-lock.json";
  if (!existsSync(record)) return false;
  const [wanted, present] = ["package-lock.json", record].map(
    (path) => JSON.parse(readFileSync(path, "utf8")).packages,
  );
  return Object.entries(wanted).every(
    ([path, { version, optional }]) =>
      !path.includes("node_modules/") || optional || (path in present && present[path].version === version),
  );
}

if (!isInstalled()) {
  console.error("Installing dependencies…");
  const { status } = spawnSync("npm ci --include=dev --no-audit --no-fund", { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.mjs");
