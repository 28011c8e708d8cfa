import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { CLI, gridFlags, inTurns, median, newFolder, ROOT, type Row } from "./measure.ts";

function runGrid(rows: number, cols: number): { seconds: number; megabytes: number } {
  const flags = [...gridFlags(rows, cols), "--steps", "20", "--in-process", "--no-report", "--out", newFolder()];
  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["-r", join(ROOT, "bench/report-peak.cjs"), CLI, "run", ...flags],
    {
      encoding: "utf8",
    },
  );
  if (status !== 0) throw new Error(stderr);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(/^peak (\d+)/m.exec(stderr)?.[1]) / 1024 };
}

export async function inProcess(): Promise<Row[]> {
  const runs = await inTurns(3, [() => runGrid(100, 100), () => runGrid(25, 40)]);
  const medians = (key: "seconds" | "megabytes") => {
    const [ours, baseline] = runs.map((results) => median(results.map((result) => result[key])));
    return { ours, baseline, aim: ["at most", 12] as const };
  };
  return [
    { work: "In-process, 10,000 nodes against 1,000", unit: "s", ...medians("seconds") },
    { work: "  memory", unit: "MB", ...medians("megabytes") },
  ];
}
