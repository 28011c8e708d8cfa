import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { copyOfCheckout } from "../support/installed.ts";
import { watchFolder } from "../support/live-cluster.ts";
import { put, start } from "../support/processes.ts";
import { ROOT } from "../support/resources.ts";

/** The Compose that is installed, or the one that COMPOSE demands: 1 for 1.29, or 2 for the plug-in. */
function composeCommand() {
  const found = Object.entries({ 1: ["docker-compose"], 2: ["docker", "compose"] }).findLast(
    ([kind, [program, ...words]]) => {
      const { status, stdout } = spawnSync(program, [...words, "version", "--short"], { encoding: "utf8" });
      return status === 0 && kind === (process.env.COMPOSE ?? kind) && stdout.startsWith("1.") === (kind === "1");
    },
  );
  if (!found) throw new Error(`Compose ${process.env.COMPOSE ?? "1 or 2"} is not installed`);
  return found[1];
}

const COMPOSE = composeCommand();

/** Someone who is neither root nor the image's own user. */
export const HOST_UID = process.getuid() === 0 ? 4321 : process.getuid();

export function docker(...args) {
  return execFileSync("docker", args, { encoding: "utf8" }).trim();
}

export const IMAGE = "dackf:test";

export function buildImage() {
  docker("build", "--quiet", "--tag", IMAGE, ROOT);
}

export function freshClone() {
  const folder = copyOfCheckout();
  execFileSync("chown", ["-R", `${HOST_UID}`, folder]);
  return folder;
}

/** A Compose project that is taken down with the test. */
export function project(cwd, { file = "docker-compose.yml", env = {} } = {}) {
  const name = `dackftest${Math.random().toString(36).slice(2, 8)}`;
  const options = () => ({ cwd, env: { ...process.env, COMPOSE_HTTP_TIMEOUT: "300", ...env } });
  const words = (args) => [...COMPOSE.slice(1), "-p", name, "-f", file, ...args];
  onTestFinished(() => spawnSync(COMPOSE[0], words(["down", "--timeout", "1"]), options()), 200_000);
  const containers = (service) =>
    docker(
      "ps",
      "-aq",
      "--filter",
      `label=com.docker.compose.project=${name}`,
      ...(service ? ["--filter", `label=com.docker.compose.service=${service}`] : []),
    ).split("\n");
  return {
    ...watchFolder(join(cwd, "runs/latest")),
    network: `${name}_default`,
    container: (service) => containers(service)[0],
    async compose(...args) {
      const result = await start(COMPOSE[0], words(args), options()).done;
      expect(result.code, result.stdout + result.stderr).toBe(0);
      return result.stdout;
    },
    /** What `docker inspect` says of each container, by service. */
    inspect: () =>
      Object.fromEntries(
        JSON.parse(docker("inspect", ...containers())).map((one) => [
          one.Config.Labels["com.docker.compose.service"],
          one,
        ]),
      ),
  };
}

export function putTopology(clone, topology) {
  put(join(clone, "topologies"), "test.json", topology);
  return "topologies/test.json";
}

export const exitCodes = (run) =>
  Object.values(run.inspect()).map(({ State }) => (State.Running ? "running" : State.ExitCode));

export const linesOf = (text) =>
  text
    .split("\n")
    .filter((line) => line.includes("{"))
    .map((line) => JSON.parse(line.slice(line.indexOf("{"))));
