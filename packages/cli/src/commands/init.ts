import { readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "@dackf/estimation";
import { suggestion } from "@dackf/formats";
import { builtFile, bundledNames, bundledTopology } from "@dackf/library/paths";
import { checkResultFile, ensureFolder } from "../output/result-file.ts";
import { print, shellWord } from "../output/text.ts";

export function init(file: string, { from }: { from: string }): void {
  if (!bundledNames().includes(from))
    throw new InputError(`--from: there is no bundled topology "${from}". ${suggestion(from, bundledNames())}`);
  if (/\.json$/i.test(file)) throw new InputError("JSON cannot hold the comments: give a name that ends in .yaml");
  const schema = pathToFileURL(builtFile("../topologies/schema.json")).href;
  checkResultFile(file);
  ensureFolder(dirname(file));
  try {
    writeFileSync(
      file,
      readFileSync(bundledTopology(from), "utf8").replace("./schema.json", () => schema),
      { flag: "wx" },
    );
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(code === "EEXIST" ? `${file} exists. Give another name` : `cannot write ${file} (${code})`);
  }
  print(`Wrote ${file}. Edit it, and then run: dackf run ${shellWord(file)}`);
}
