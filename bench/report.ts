// `dackf report` on a run of `demo`, beside the `replay` of release 0.1.0 on the same folder.

import { execFileSync } from "node:child_process";
import { CLI, inTurns, median, newFolder, type Row, seconds } from "./measure.ts";
import { releasedBuild } from "./released.ts";

const node = (...words: string[]) => execFileSync(process.execPath, words, { stdio: "pipe", maxBuffer: 2 ** 28 });

export async function runReport(): Promise<Row[]> {
  const [folder, released] = [newFolder(), await releasedBuild("main")];
  node(CLI, "run", "demo", "--in-process", "--steps", "5000", "--interval", "0", "--out", folder);
  const contenders = [() => node(CLI, "report", folder), () => node(released, "replay", folder)];
  const [ours, baseline] = (
    await inTurns(
      5,
      contenders.map((work) => () => seconds(work)),
    )
  ).map(median);
  return [{ work: "report on demo, against replay in 0.1.0", unit: "s", ours, baseline, aim: ["at most", 1] }];
}
