import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join, parse, resolve } from "node:path";
import { InputError, isCentral } from "@dackf/estimation";
import { composeFile, GENERATED_MARK, planFor, RUNS_FOLDER, writeWhole } from "@dackf/runtime";
import { loadAloud } from "../load.ts";
import { print, printJson, shellWord } from "../output/text.ts";
import { findTopology, PACKAGE_ROOT } from "../paths.ts";

export interface ComposeFlags {
  readonly out?: string;
  readonly json?: boolean;
}

/** A Docker bridge has 1,023 ports. */
const MOST_SERVICES = 1000;

export async function compose(file: string, flags: ComposeFlags): Promise<void> {
  const topology = await loadAloud(file, {});
  const { nodes, filter } = topology.scenario;
  if (isCentral(filter.algorithm))
    throw new InputError(`${filter.algorithm} runs in one process only, so it has no Compose file`);
  if (nodes.length > MOST_SERVICES)
    throw new InputError(`${nodes.length} nodes are more than the limit of ${MOST_SERVICES} containers`);
  const out = flags.out ?? `${parse(file).name}.compose.yml`;
  const folder = out === "-" ? resolve() : dirname(resolve(out));
  if (out !== "-") refuseToOverwrite(out);

  // If Docker had to make it, root would own it.
  mkdirSync(join(folder, RUNS_FOLDER), { recursive: true });
  const plan = planFor(findTopology(file), topology, folder, PACKAGE_ROOT);
  const text = composeFile(plan);
  if (out === "-") return print(text.trimEnd());
  writeWhole(out, text);
  if (flags.json) printJson({ file: out, services: ["clock", ...plan.nodes.map(({ name }) => name)] });
  else
    print(
      `Wrote ${out}, with a clock and ${nodes.length} nodes. Start it with:`,
      "",
      `  docker compose -f ${shellWord(out)} up`,
    );
}

function refuseToOverwrite(path: string): void {
  let isOurs = !existsSync(path);
  try {
    isOurs ||= readFileSync(path, "utf8").startsWith(`# ${GENERATED_MARK}`);
  } catch {
    // What cannot be read is not ours.
  }
  if (!isOurs) throw new InputError(`${path} exists, and dackf did not write it. Choose another name with --out`);
}
