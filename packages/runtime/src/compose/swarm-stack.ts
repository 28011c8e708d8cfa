import { statSync } from "node:fs";
import { InputError } from "@dackf/estimation";
import type { Topology } from "@dackf/topology";
import { DEFAULT_DASHBOARD_PORT, RUNS_FOLDER } from "../defaults.ts";
import { clockCommand, IMAGE, literal, nodeFlags, servicesFor, variable, yamlText } from "./compose-file.ts";
import { containerPaths, relativeTo } from "./plans.ts";

/** Swarm refuses a larger config, and an empty one. */
const LARGEST_CONFIG_BYTES = 500 * 1024 - 1;
/** An overlay network has 254 addresses by default, and each host takes some. */
const MOST_IN_DEFAULT_SUBNET = 200;

/** A stack for `docker stack deploy`, to stand in `folder`. */
export function swarmStack(file: string, topology: Topology, folder: string, tokenFile: string): string {
  const inputs = containerPaths(file, topology).map((input, at) => ({ ...input, name: `input-${at + 1}` }));
  for (const { source } of inputs) {
    const { size } = statSync(source);
    if (size > LARGEST_CONFIG_BYTES)
      throw new InputError(`${source} has ${size} bytes, and a Swarm config holds less than 500 KiB`);
  }
  const nodes = servicesFor(
    topology.scenario.nodes.map(({ id }) => id),
    { allowDots: false },
  );
  const common = {
    image: variable("DACKF_IMAGE", IMAGE),
    environment: { DACKF_TOKEN_FILE: "/run/secrets/token", DACKF_LOG_LEVEL: variable("DACKF_LOG_LEVEL", "info") },
    secrets: ["token"],
    networks: ["sensors"],
  };
  // Nodes dial each other's own addresses, so no service needs a virtual one.
  const deploy = (max_attempts: number) => ({
    endpoint_mode: "dnsrr",
    restart_policy: { condition: "on-failure", delay: "1s", max_attempts, window: "30m" },
  });
  const clock = {
    ...common,
    // A clock resumes only a run that its own hostname began, and this one outlasts the container.
    hostname: "{{.Service.ID}}",
    user: "0:0",
    command: clockCommand(literal(inputs[0].target), nodes.length, `${DEFAULT_DASHBOARD_PORT}`),
    configs: inputs.map(({ name, target }) => ({ source: name, target: literal(target) })),
    volumes: [`./${RUNS_FOLDER}:/work/runs`],
    deploy: { ...deploy(3), placement: { constraints: ["node.role == manager"] } },
  };
  const shared = { ...common, entrypoint: ["sh", "/app/supervise-node.sh"], read_only: true, deploy: deploy(10) };
  const ipam = { config: [{ subnet: variable("DACKF_SUBNET", "10.213.0.0/20") }] };
  const fileAt = (path: string) => ({ file: literal(relativeTo(folder, path)) });
  return yamlText("Run `dackf compose --swarm` again if the topology's nodes change.", {
    version: "3.8",
    "x-node": shared,
    services: {
      clock,
      ...Object.fromEntries(nodes.map((node) => [node.name, { "<<": shared, command: nodeFlags(node) }])),
    },
    networks: { sensors: { driver: "overlay", ...(nodes.length > MOST_IN_DEFAULT_SUBNET && { ipam }) } },
    configs: Object.fromEntries(inputs.map(({ name, source }) => [name, fileAt(source)])),
    secrets: { token: fileAt(tokenFile) },
  });
}
