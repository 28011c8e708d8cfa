import { InputError } from "@dackf/estimation";
import { figure, plural } from "@dackf/formats";
import { type SmoothRequest, smoothFolder } from "@dackf/library/smooth";
import { print, printJson, remark } from "../output/text.ts";
import { withProgress } from "../output/with-progress.ts";

export async function smooth(folder: string, flags: SmoothRequest & { readonly json?: boolean }): Promise<void> {
  if (flags.out === "-") throw new InputError("smooth writes a file, and not to standard output. Give --out a name");
  const smoothed = await withProgress(async (onProgress) => smoothFolder(folder, { ...flags, onProgress }));
  if (flags.json) return printJson(smoothed);
  for (const text of smoothed.remarks) remark(text);
  print(`Wrote ${smoothed.file}, with ${plural(smoothed.steps, "step")}.`);
  if (smoothed.mse)
    print(
      `Its mean square error against the truth, by component: ${smoothed.mse.map((value) => figure(value)).join(", ")}`,
    );
}
