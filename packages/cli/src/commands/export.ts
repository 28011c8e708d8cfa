import { InputError } from "@dackf/estimation";
import { count, plural } from "@dackf/formats";
import { type ExportRequest, exportFolder } from "@dackf/library/export";
import { print, printJson, remark } from "../output/text.ts";
import { withProgress } from "../output/with-progress.ts";

export async function exportRun(folder: string, flags: ExportRequest & { readonly json?: boolean }): Promise<void> {
  if (flags.out === "-") throw new InputError("export writes a file, and not to standard output. Give --out a name");
  const exported = await withProgress(async (onProgress) => exportFolder(folder, { ...flags, onProgress }));
  if (flags.json) return printJson(exported);
  const { file, steps, rows, exact, claimed, remarks } = exported;
  for (const text of remarks) remark(text);
  const bases = [
    exact > 0 && `${count(exact)} are exact`,
    claimed > 0 && `${count(claimed)} are only what the filter claims`,
  ].filter(Boolean);
  print(
    `Wrote ${file}: ${count(rows)} rows, from ${plural(steps, "step")}${bases.length > 0 ? `. Of their variances, ${bases.join(", and ")}` : ""}.`,
  );
}
