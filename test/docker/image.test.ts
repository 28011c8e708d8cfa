import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { CLOCK_PORT } from "@dackf/runtime/defaults";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { scratch, until } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";
import { buildImage, docker, IMAGE } from "./project.ts";

beforeAll(buildImage, 600_000);

function createContainer(...command) {
  const container = docker("create", "--network", "none", IMAGE, ...command);
  onTestFinished(() => docker("rm", "--force", container));
  return container;
}

function digests(folder) {
  return Object.fromEntries(
    readdirSync(folder, { recursive: true })
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [
        name,
        createHash("sha256")
          .update(readFileSync(join(folder, name)))
          .digest("hex"),
      ]),
  );
}

test("the image's bundle is the local one, byte for byte", () => {
  const folder = scratch();
  docker("cp", `${createContainer()}:/app/dist`, folder);
  // V8's caches differ from build to build. They and the build's stamp also depend on the version of Node.js.
  const bundleIn = (root) =>
    Object.entries(digests(join(root, "dist"))).filter(([name]) => !/\.(cache|sources)$/.test(name));
  expect(Object.fromEntries(bundleIn(folder))).toEqual(Object.fromEntries(bundleIn(ROOT)));
});

test("with no init, SIGTERM still ends a command that is the container's first process", async () => {
  // With no file to run, it waits to send its one node away.
  const container = createContainer("dackf", "clock", "missing.yaml", "--services=1");
  docker("start", container);
  const sockets = () => docker("exec", container, "cat", "/proc/net/tcp");
  await until(() => sockets().includes(`:${CLOCK_PORT.toString(16).toUpperCase()} `));
  docker("stop", "-t", "60", container);
  expect(docker("wait", container)).toBe("143");
});
