import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { isCentral } from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import { findTopology, PACKAGE_ROOT } from "@dackf/library/paths";
import {
  composeFile,
  GENERATED_MARK,
  IMAGE,
  newToken,
  planFor,
  RUNS_FOLDER,
  swarmStack,
  writeWhole,
} from "@dackf/runtime";
import { loadAloud } from "../load.ts";
import { checkResultFile, ensureFolder } from "../output/result-file.ts";
import { print, printJson, shellWord } from "../output/text.ts";

export interface ComposeFlags {
  readonly out?: string;
  readonly swarm?: boolean;
  readonly json?: boolean;
}

/** A Docker bridge has 1,023 ports. */
const MOST_SERVICES = 1000;

export async function compose(file: string, { swarm, json, ...flags }: ComposeFlags): Promise<void> {
  const topology = await loadAloud(file, {});
  const { nodes, filter } = topology.scenario;
  if (isCentral(filter.algorithm))
    throw new InputError(`${filter.algorithm} runs in one process only, so it has no Compose file`);
  if (nodes.length > MOST_SERVICES)
    throw new InputError(`${nodes.length} nodes are more than the limit of ${MOST_SERVICES} containers`);
  const { name } = parse(file);
  const out = flags.out ?? `${name}.${swarm ? "stack" : "compose"}.yml`;
  const folder = out === "-" ? resolve() : dirname(resolve(out));
  if (out !== "-") refuseToOverwrite(out);

  const plan = planFor(findTopology(file), topology, { folder, buildContext: PACKAGE_ROOT, swarm });
  const tokenFile = join(folder, `${name}.token`);
  const text = swarm ? swarmStack(plan, folder, tokenFile) : composeFile(plan);
  // If Docker had to make it, root would own it.
  ensureFolder(join(folder, RUNS_FOLDER));
  if (swarm) checkResultFile(tokenFile);
  if (swarm && !existsSync(tokenFile)) writeFileSync(tokenFile, `${newToken()}\n`, { mode: 0o600 });
  if (out === "-") return print(text.trimEnd());
  writeWhole(out, text);

  if (json) return printJson({ file: out, services: ["clock", ...plan.nodes.map((service) => service.name)] });
  const dockerfile = plan.dockerfile ? ` -f ${shellWord(join(PACKAGE_ROOT, plan.dockerfile))}` : "";
  const commands = swarm
    ? [
        `docker build -t ${IMAGE}${dockerfile} ${shellWord(PACKAGE_ROOT)}`,
        `docker stack deploy -c ${shellWord(out)} dackf`,
      ]
    : [`docker compose -f ${shellWord(out)} up`];
  print(
    `Wrote ${out}, with a clock and ${nodes.length} nodes. Start it with:`,
    "",
    ...commands.map((line) => `  ${line}`),
  );
  if (swarm) print("", `Every host needs the image. Keep ${name}.token, which is the run's secret, to yourself.`);
}

function refuseToOverwrite(path: string): void {
  checkResultFile(path);
  let isOurs = !existsSync(path);
  try {
    isOurs ||= readFileSync(path, "utf8").startsWith(`# ${GENERATED_MARK}`);
  } catch {
    // What cannot be read is not ours.
  }
  if (!isOurs) throw new InputError(`${path} exists, and dackf did not write it. Choose another name with --out`);
}
