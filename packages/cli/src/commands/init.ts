import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "@dackf/estimation";
import { suggestion } from "@dackf/formats";
import { builtFile, bundledNames, bundledTopology } from "@dackf/library/paths";
import { checkResultFile, ensureFolder } from "@dackf/library/result-file";
import { print, shellWord } from "../output/text.ts";

export function init(file: string | undefined, { from, plugin }: { from: string; plugin?: boolean }): void {
  if (plugin) initPlugin(file ?? "plugin.mjs");
  else initTopology(file ?? "topology.yaml", from);
}

function initPlugin(file: string): void {
  if (!/\.m?js$/.test(file)) throw new InputError("a plug-in is a JavaScript module: give a name that ends in .mjs");
  writeNew(file, readFileSync(builtFile("../examples/gossip.mjs"), "utf8"));
  print(`Wrote ${file}. Edit it, and then run: dackf compare starter --plugin ${shellWord(file)}`);
}

function initTopology(file: string, from: string): void {
  if (!bundledNames().includes(from))
    throw new InputError(`--from: there is no bundled topology "${from}". ${suggestion(from, bundledNames())}`);
  if (/\.json$/i.test(file))
    throw new InputError("the topology has comments, which JSON cannot hold: give a name that ends in .yaml");
  const schema = pathToFileURL(builtFile("../topologies/schema.json")).href;
  writeNew(
    file,
    readFileSync(bundledTopology(from), "utf8").replace("./schema.json", () => schema),
  );
  print(`Wrote ${file}. Edit it, and then run: dackf run ${shellWord(file)}`);
}

function writeNew(file: string, text: string): void {
  checkResultFile(file);
  ensureFolder(dirname(file));
  try {
    writeFileSync(file, text, { flag: "wx" });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(code === "EEXIST" ? `${file} exists. Give another name` : `cannot write ${file} (${code})`);
  }
}
