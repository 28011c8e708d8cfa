import { InputError } from "@dackf/estimation";
import { dashboardLink, StoredRun } from "@dackf/runtime";
import { print, shellWord } from "../output/text.ts";

export function link(folder: string): void {
  const live = new StoredRun(folder).live();
  if (!live)
    throw new InputError(`the run in ${folder} is not going on. To see it, run: dackf view ${shellWord(folder)}`);
  if (!live.dashboard) throw new InputError(`the run in ${folder} was started without --dashboard`);
  print(dashboardLink(live));
}
