import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { put, scratch } from "./processes.ts";
import { ROOT } from "./resources.ts";

/** Without npm's own variables, which would tie a nested npm to this checkout. */
export const PLAIN_ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name)),
);

export function sh(cwd, program, ...args) {
  return execFileSync(program, args, { cwd, env: PLAIN_ENV, encoding: "utf8", stdio: "pipe" });
}

/** A copy of what git holds, as a fresh clone has it. */
export function copyOfCheckout() {
  const folder = scratch();
  for (const file of sh(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  return folder;
}

export function packed() {
  const folder = scratch();
  return join(folder, JSON.parse(sh(ROOT, "npm", "pack", "--json", "--pack-destination", folder))[0].filename);
}

/** A new project, outside the checkout, that has installed dackf from a tarball or a URL. */
export function projectWith(source) {
  const folder = scratch();
  put(folder, "package.json", { name: "user", private: true, type: "module" });
  sh(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  return folder;
}
