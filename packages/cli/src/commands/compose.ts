import { join } from "node:path";
import { plural } from "@dackf/formats";
import { type ComposeRequest, writeComposeFile } from "@dackf/library/compose";
import { PACKAGE_ROOT } from "@dackf/library/paths";
import { IMAGE } from "@dackf/runtime";
import { loadAloud } from "../load.ts";
import { print, printJson, shellWord } from "../output/text.ts";

export interface ComposeFlags extends ComposeRequest {
  readonly json?: boolean;
}

export async function compose(file: string, { json, ...flags }: ComposeFlags): Promise<void> {
  const { out, text, plan, tokenName } = writeComposeFile(file, await loadAloud(file, {}), flags);
  const { swarm } = flags;
  if (out === "-") return print(text.trimEnd());
  if (json) return printJson({ file: out, services: ["clock", ...plan.nodes.map((service) => service.name)] });
  const dockerfile = plan.dockerfile ? ` -f ${shellWord(join(PACKAGE_ROOT, plan.dockerfile))}` : "";
  const commands = swarm
    ? [
        `docker build -t ${IMAGE}${dockerfile} ${shellWord(PACKAGE_ROOT)}`,
        `docker stack deploy -c ${shellWord(out)} dackf`,
      ]
    : [`docker compose -f ${shellWord(out)} up`];
  print(
    `Wrote ${out}, with a clock and ${plural(plan.nodes.length, "node")}. Start it with:`,
    "",
    ...commands.map((line) => `  ${line}`),
  );
  if (swarm) print("", `Every host needs the image. Keep ${tokenName}, which is the run's secret, to yourself.`);
}
