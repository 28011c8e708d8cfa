import { statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError } from "@dackf/estimation";
import { DEFAULT_DASHBOARD_PORT } from "../defaults.ts";
import {
  type ComposePlan,
  clockCommand,
  IMAGE,
  LOG_SETTINGS,
  literal,
  nodeFlags,
  pluginMounts,
  variable,
  WITH_INIT,
  yamlText,
} from "./compose-file.ts";
import { relativeTo } from "./plans.ts";

/** Swarm refuses a larger config, and an empty one. */
const LARGEST_CONFIG_BYTES = 500 * 1024 - 1;
/** An overlay network has 254 addresses by default, and each host takes some. */
const MOST_IN_DEFAULT_SUBNET = 200;

/** A stack for `docker stack deploy`, to stand in `folder`. */
export function swarmStack(plan: ComposePlan, folder: string, tokenFile: string): string {
  const { nodes } = plan;
  const inputs = plan.inputs.map((input, at) => ({ ...input, name: `input-${at + 1}` }));
  const plugins = pluginMounts(plan.plugins);
  const files = [...inputs, ...plugins];
  for (const { source } of files) {
    const path = resolve(folder, source);
    const { size } = statSync(path);
    if (size > LARGEST_CONFIG_BYTES)
      throw new InputError(`${path} has ${size} bytes, and a Swarm config holds less than 500 KiB`);
  }
  const mount = ({ name, target }: (typeof files)[number]) => ({ source: name, target: literal(target) });
  const common = {
    image: variable("DACKF_IMAGE", IMAGE),
    environment: {
      DACKF_TOKEN_FILE: "/run/secrets/token",
      ...LOG_SETTINGS,
      DACKF_PLUGIN: plugins.map(({ target }) => target).join("\n") || undefined,
    },
    configs: plugins.length > 0 ? plugins.map(mount) : undefined,
    ...WITH_INIT,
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
    command: clockCommand(plan, `${DEFAULT_DASHBOARD_PORT}`),
    configs: files.map(mount),
    volumes: [`${literal(plan.runs)}:/work/runs`],
    deploy: { ...deploy(3), placement: { constraints: ["node.role == manager"] } },
  };
  const shared = { ...common, entrypoint: ["sh", "/app/supervise-node.sh"], read_only: true, deploy: deploy(10) };
  const ipam = { config: [{ subnet: variable("DACKF_SUBNET", "10.213.0.0/20") }] };
  const fileAt = (path: string) => ({ file: literal(path) });
  return yamlText(plan.comment, {
    version: "3.8",
    "x-node": shared,
    services: {
      clock,
      ...Object.fromEntries(nodes.map((node) => [node.name, { "<<": shared, command: nodeFlags(node) }])),
    },
    networks: { sensors: { driver: "overlay", ...(nodes.length > MOST_IN_DEFAULT_SUBNET && { ipam }) } },
    configs: Object.fromEntries(files.map(({ name, source }) => [name, fileAt(source)])),
    secrets: { token: fileAt(relativeTo(folder, tokenFile)) },
  });
}
