import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { inTurns, median, ROOT, type Row } from "./measure.ts";
import { releasedBuild } from "./released.ts";

/** The library's `simulate` on `demo`, beside that of release 0.1.0. */
export async function simulation(): Promise<Row[]> {
  const released = await releasedBuild("index");
  const contenders = [join(ROOT, "dist/index.js"), released].map((build) => (): number[] => {
    const script = [join(ROOT, "bench/simulate-turns.mjs"), build, join(ROOT, "topologies/demo.yaml")];
    return JSON.parse(execFileSync(process.execPath, script, { encoding: "utf8" }));
  });
  const [ours, baseline] = (await inTurns(3, contenders)).map((turns) => median(turns.flat()));
  return [{ work: "simulate on demo, against release 0.1.0", unit: "µs", ours, baseline, aim: ["at most", 0.25] }];
}
