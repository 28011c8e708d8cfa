import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LIBRARY_EXAMPLES } from "../support/doc-examples.ts";
import { copyOfCheckout, PLAIN_ENV, packed, projectWith, sh } from "../support/installed.ts";
import { put, start } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";

function gitUrl() {
  const folder = copyOfCheckout();
  sh(folder, "git", "init", "-q");
  sh(folder, "git", "add", "-A");
  sh(folder, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "test");
  return `git+file://${folder}`;
}

test.each([
  ["npm pack", packed],
  ["a git URL", gitUrl],
])("installed from %s, it runs, with its dashboard and report, and its types check", async (_, source) => {
  const cwd = projectWith(source());
  const run = start(
    join(cwd, "node_modules/.bin/dackf"),
    ["run", "widely-linear", "--dashboard", "--interval", "3600000"],
    { cwd },
  );
  const [origin] = await run.says(/http:[^#]+(?=#token=(\w+))/);
  const [, token] = await run.says(/#token=(\w+)/);
  expect(await (await fetch(`${origin}main.js`)).text()).toContain("Message loss");
  await fetch(`${origin}api/pace`, {
    method: "POST",
    headers: { authorization: `Bearer ${token}` },
    body: '{"intervalMs":0}',
  });
  expect(await run.done).toMatchObject({ code: 0, stdout: expect.stringContaining("200 steps") });
  expect(existsSync(join(cwd, "runs/latest/report.html"))).toBe(true);
  expect(sh(cwd, "npx", "dackf", "compare", "ring", "--trials", "600", "--algorithm", "d-ackf")).toContain("d-ackf");

  for (const [at, { code }] of LIBRARY_EXAMPLES.entries()) put(cwd, `example${at}.ts`, code);
  put(cwd, "misuse.ts", 'import { ACKF } from "dackf";\n// @ts-expect-error\nnew ACKF({ mean: 0 });\n');
  put(cwd, "tsconfig.json", {
    compilerOptions: {
      strict: true,
      noEmit: true,
      module: "nodenext",
      target: "es2023",
      types: ["node"],
      typeRoots: [join(ROOT, "node_modules/@types")],
    },
  });
  expect(await start(join(ROOT, "node_modules/.bin/tsc"), [], { cwd }).done).toMatchObject({ code: 0, stdout: "" });
});

test("in a fresh clone, npm start installs, builds and runs the projectile study, and npx dackf then works", async () => {
  const cwd = copyOfCheckout();
  const { code, stdout, stderr } = await start("npm", ["start"], {
    cwd,
    env: { ...PLAIN_ENV, npm_config_prefer_offline: "true" },
  }).done;
  expect(code, stderr).toBe(0);
  expect(stdout).toMatch(/d-ackf on 20 nodes, 200 steps.*position \(m²\).*Run folder: runs\/paper-projectile-\w+\n$/s);
  expect(sh(cwd, "npx", "dackf", "replay")).toContain("bit for bit");
});
