import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/resources.ts";

test("the licence file has each bundled library, and all that the lock file says those depend on", () => {
  const text = readFileSync(join(ROOT, "dist/THIRD-PARTY-LICENCES.txt"), "utf8");
  const listed = new Set([...text.matchAll(/^(\S+) [\d.]+ \(.*\)$/gm)].map(([, name]) => name));
  const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
  const needed = [...listed].flatMap((name) => Object.keys(packages[`node_modules/${name}`]?.dependencies ?? {}));
  expect(needed).toContain("internmap");
  expect(needed.filter((name) => !listed.has(name))).toEqual([]);
  expect(text).toMatch(/^internmap .*\n\nCopyright/m);
});
