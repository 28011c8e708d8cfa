import { writeYaml } from "@dackf/topology";
import { Document, isMap, isSeq, visit } from "yaml";
import { CLOCK_PORT, DEFAULT_DASHBOARD_PORT, RELEASE } from "../defaults.ts";

export const IMAGE = `dackf:${RELEASE}`;

/** How `dackf compose` knows a file that it may overwrite. */
export const GENERATED_MARK = "Written by dackf.";

/** Where every container has the plug-in. Node.js reads a .js file there as either kind of module. */
export const MOUNTED_PLUGIN = "/plugin/plugin.js";

export interface NodeService {
  readonly name: string;
  /** The flag that tells the process which node it is. */
  readonly identity: string;
}

export interface BindMount {
  readonly source: string;
  readonly target: string;
}

export interface ComposePlan {
  readonly comment: string;
  readonly buildContext: string;
  readonly dockerfile?: string;
  /** The topology file as the clock sees it. Compose interpolates it. */
  readonly topology: string;
  readonly inputs: readonly BindMount[];
  /** The plug-ins' files on the host. */
  readonly plugins: readonly string[];
  /** In their place, a variable that may name one. */
  readonly pluginVariable?: string;
  readonly runs: string;
  readonly nodes: readonly NodeService[];
}

/** Users' text, safe from Compose's interpolation. */
export function literal(text: string): string {
  return text.replaceAll("$", () => "$$");
}

export function variable(name: string, fallback: string | number): string {
  return `\${${name}:-${fallback}}`;
}

export const LOG_SETTINGS = {
  DACKF_LOG_LEVEL: variable("DACKF_LOG_LEVEL", "info"),
  DACKF_LOG_FORMAT: variable("DACKF_LOG_FORMAT", "json"),
};

/** A container's first process gets no signal that it does not yet handle, so Docker's own init takes that place. */
export const WITH_INIT = { init: true };

/** A service for each id, named after it as far as a service's name allows. */
export function servicesFor(ids: readonly string[], { allowDots = true } = {}): NodeService[] {
  const plain = (id: string) =>
    id
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .replace(allowDots ? /[^\w.-]+/g : /[^\w-]+/g, "-")
      .slice(0, 40)
      .replace(/^[_.-]+|[_.-]+$/g, "");
  // Ids that need no change get their names first. Names in DNS ignore case.
  const taken = new Set<string>();
  const names = new Map<string, string>();
  for (const id of [...ids.filter((one) => plain(one) === one), ...ids.filter((one) => plain(one) !== one)]) {
    const stem = `node-${plain(id) || "x"}`;
    let name = stem;
    for (let attempt = 2; taken.has(name.toLowerCase()); attempt++) name = `${stem}-${attempt}`;
    taken.add(name.toLowerCase());
    names.set(id, name);
  }
  return ids.map((id) => ({ name: names.get(id) as string, identity: `--id=${literal(id)}` }));
}

/** What each plug-in is called in the file, and where a container finds it. */
export function pluginMounts(sources: readonly string[]): { name: string; source: string; target: string }[] {
  return sources.map((source, at) => {
    const name = at === 0 ? "plugin" : `plugin-${at + 1}`;
    return { name, source, target: MOUNTED_PLUGIN.replace(/plugin(?=\.js)/, name) };
  });
}

export function clockCommand({ topology, nodes, plugins }: ComposePlan, dashboardPort: string): string[] {
  return [
    "dackf",
    "clock",
    `--services=${nodes.length}`,
    "--listen=0.0.0.0",
    `--port=${CLOCK_PORT}`,
    `--dashboard=${dashboardPort}`,
    ...pluginMounts(plugins).map(({ target }) => `--plugin=${target}`),
    "--",
    topology,
  ];
}

export function nodeFlags({ identity }: NodeService): string[] {
  return [`--clock=ws://clock:${CLOCK_PORT}`, "--listen=0.0.0.0", identity];
}

function healthcheck(dashboardPort: string): object {
  const probe = `fetch('http://127.0.0.1:${dashboardPort}/healthz').then((reply) => process.exit(reply.ok ? 0 : 1))`;
  return { test: ["CMD", "node", "-e", probe], interval: "10s", timeout: "10s", start_period: "60s" };
}

/** A plug-in is mounted as a secret, since Compose 1.29 refuses a bind mount's relative path unless it starts with a dot. */
function pluginSecrets({ plugins, pluginVariable }: ComposePlan) {
  // Compose 1.29 cannot leave a mount out, so an unset variable mounts a file that is always there, and is never loaded.
  const mounts = pluginMounts(pluginVariable ? [variable(pluginVariable, "docker-compose.yml")] : plugins.map(literal));
  if (mounts.length === 0) return undefined;
  return {
    files: Object.fromEntries(mounts.map(({ name, source }) => [name, { file: source }])),
    secrets: mounts.map(({ name, target }) => ({ source: name, target })),
    environment: {
      DACKF_PLUGIN: mounts.map(({ target }) => target).join("\n"),
      // It tells the clock that there is one, and makes Compose replace the containers when it changes.
      DACKF_PLUGIN_SOURCE: pluginVariable
        ? variable(pluginVariable, "")
        : mounts.map(({ source }) => source).join(", "),
    },
  };
}

/** It uses only what both Compose 1.29 and current Compose understand. */
export function composeFile(plan: ComposePlan): string {
  const dashboardPort = variable("DACKF_PORT", DEFAULT_DASHBOARD_PORT);
  const plugin = pluginSecrets(plan);
  const environment = {
    DACKF_TOKEN: variable("DACKF_TOKEN", ""),
    ...LOG_SETTINGS,
    ...plugin?.environment,
  };
  const bind = ({ source, target }: BindMount) => ({
    type: "bind",
    source: literal(source),
    target: literal(target),
    read_only: true,
  });
  const clock = {
    image: IMAGE,
    build: { context: literal(plan.buildContext), dockerfile: plan.dockerfile },
    pull_policy: "never",
    ...WITH_INIT,
    // It starts as root only to learn who owns runs/, and then becomes that user.
    user: "0:0",
    command: clockCommand(plan, dashboardPort),
    environment,
    secrets: plugin?.secrets,
    ports: [`127.0.0.1:${dashboardPort}:${dashboardPort}`],
    volumes: [...plan.inputs.map(bind), `${literal(plan.runs)}:/work/runs`],
    healthcheck: healthcheck(dashboardPort),
  };
  const shared = {
    image: IMAGE,
    pull_policy: "never",
    ...WITH_INIT,
    entrypoint: ["sh", "/app/supervise-node.sh"],
    environment,
    secrets: plugin?.secrets,
    read_only: true,
    cap_drop: ["ALL"],
  };
  return yamlText(plan.comment, {
    "x-node": shared,
    services: {
      clock,
      ...Object.fromEntries(plan.nodes.map((node) => [node.name, { "<<": shared, command: nodeFlags(node) }])),
    },
    secrets: plugin?.files,
  });
}

export function yamlText(comment: string, value: object): string {
  // Compose 1.29 reads YAML 1.1, in which more words need quotes.
  const document = new Document(value, { version: "1.1", anchorPrefix: "shared" });
  document.commentBefore = ` ${GENERATED_MARK} ${comment.replaceAll("\n", "\n ")}`;
  visit(document, (_, node) => {
    if (isSeq(node)) node.flow = !node.items.some(isMap) && node.items.length > 1;
  });
  return writeYaml(document, { directives: false });
}
