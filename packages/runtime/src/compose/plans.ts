import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { range } from "@dackf/estimation";
import type { Topology } from "@dackf/topology";
import { RUNS_FOLDER } from "../defaults.ts";
import { pluginPaths } from "../plugins.ts";
import { type ComposePlan, literal, servicesFor, variable } from "./compose-file.ts";

const CHECKED_IN_SERVICES = 20;

/** The plan of the repository's own docker-compose.yml. */
export function checkedInPlan(): ComposePlan {
  return {
    comment: [
      "`npm run generate` writes it again.",
      "",
      "  docker compose up                                  the 20-node demo",
      "  TOPOLOGY=topologies/ring.yaml docker compose up    any file in topologies/ with up to 20 nodes",
      "  DACKF_PLUGIN=mine.mjs TOPOLOGY=... docker compose up    with a plug-in, which is mounted as the secret below",
      "",
      "Service node-k is the file's k-th node. For more nodes, use `dackf compose FILE`.",
    ].join("\n"),
    buildContext: ".",
    topology: variable("TOPOLOGY", "topologies/demo.yaml"),
    inputs: [{ source: "./topologies", target: "/work/topologies" }],
    plugins: [],
    pluginVariable: "DACKF_PLUGIN",
    runs: `./${RUNS_FOLDER}`,
    nodes: range(CHECKED_IN_SERVICES).map((node) => ({ name: `node-${node + 1}`, identity: `--place=${node + 1}` })),
  };
}

/** Where each of a topology's files must be in the clock's container, for the paths between them to hold. The topology is first. */
function containerPaths(file: string, { files }: Topology): { source: string; target: string }[] {
  const inputs = [{ written: "", path: file }, ...files].map(({ written, path }) => ({
    isFixed: isAbsolute(written),
    source: resolve(path),
  }));
  let top = dirname(inputs[0].source);
  while (inputs.some(({ isFixed, source }) => !isFixed && relative(top, source).startsWith(`..${sep}`)))
    top = dirname(top);
  const placed = inputs.map(({ isFixed, source }) => ({
    source,
    target: isFixed ? source : posix.join("/work/input", ...relative(top, source).split(sep)),
  }));
  return [...new Map(placed.map((input) => [input.target, input])).values()];
}

/** A path as a Compose file in `folder` must spell it. */
export function relativeTo(folder: string, path: string): string {
  const spelt = relative(folder, path).split(sep).join("/");
  return isAbsolute(spelt) || spelt.startsWith("../") || spelt === ".." ? spelt : `./${spelt}`;
}

export interface PlanOptions {
  /** Where the Compose file or the stack will stand. */
  readonly folder: string;
  readonly buildContext: string;
  readonly swarm?: boolean;
}

/** A plan with a service for each of the topology's nodes. */
export function planFor(file: string, topology: Topology, { folder, buildContext, swarm }: PlanOptions): ComposePlan {
  const inputs = containerPaths(file, topology);
  return {
    comment: `Run \`dackf compose${swarm ? " --swarm" : ""}\` again if the topology's nodes change.`,
    buildContext: relativeTo(folder, buildContext),
    dockerfile: existsSync(join(buildContext, "Dockerfile")) ? undefined : "docker/installed.Dockerfile",
    topology: literal(inputs[0].target),
    inputs: inputs.map(({ source, target }) => ({ source: relativeTo(folder, source), target })),
    plugins: pluginPaths(topology.scenario).map((path) => relativeTo(folder, path)),
    runs: `./${RUNS_FOLDER}`,
    nodes: servicesFor(
      topology.scenario.nodes.map(({ id }) => id),
      { allowDots: !swarm },
    ),
  };
}
