// `dackf check` on a long recording, beside csv-parse alone on the same file.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random, RandomPurpose } from "@dackf/estimation";
import { CLI, inTurns, median, newFolder, type Row, seconds } from "./measure.ts";

const ROWS = 1_000_000;
const PARSE = `require("node:fs").createReadStream(process.argv[1]).pipe(require("csv-parse").parse()).resume()`;

export async function longRecording(): Promise<Row[]> {
  const folder = newFolder();
  mkdirSync(folder, { recursive: true });
  const [table, topology] = ["log.csv", "net.json"].map((name) => join(folder, name));
  const random = new Random(1, RandomPurpose.simulation);
  const rows = Array.from(
    { length: ROWS },
    (_, at) => `${new Date(1.7e12 + 1000 * at).toISOString()},${random.normal().toFixed(4)}\n`,
  );
  writeFileSync(table, `time,value\n${rows.join("")}`);
  const model = { type: "random-walk", noise: { variance: 1 } };
  writeFileSync(
    topology,
    JSON.stringify({ real: true, model, nodes: [{ id: "a", R: 1 }], observations: { file: "log.csv" } }),
  );
  const timed = (words: string[]) => () => seconds(() => execFileSync(process.execPath, words, { stdio: "pipe" }));
  const [ours, baseline] = (await inTurns(5, [timed([CLI, "check", topology]), timed(["-e", PARSE, table])])).map(
    median,
  );
  return [{ work: "check, 1,000,000 rows", unit: "s", ours, baseline, aim: ["at most", 2] }];
}
