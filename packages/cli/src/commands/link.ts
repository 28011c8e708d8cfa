import { InputError } from "@dackf/estimation";
import { dashboardLink, StoredRun } from "@dackf/runtime";
import { print, shellWord } from "../output/text.ts";

export function link(folder: string): void {
  const live = new StoredRun(folder).live();
  if (!live)
    throw new InputError(
      `the run in ${folder} has ended, or has not yet begun. To see one that has ended, run: dackf view ${shellWord(folder)}`,
    );
  if (!live.dashboard) throw new InputError(`the run in ${folder} was started without --dashboard`);
  print(dashboardLink(live));
}
