import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { REFERENCE } from "../test/support/resources.ts";
import { CLI, inTurns, median, newFolder, type Row, seconds } from "./measure.ts";

const NUMPY_SCRIPT = join(REFERENCE ?? "", "tools/numpy-trials.py");

/** By the script's own timing, which leaves out its start-up. */
function numpySeconds(threads: number): number {
  // These two would tie OpenBLAS to a slower kernel than it finds for itself.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const output = execFileSync("python3", [NUMPY_SCRIPT, "10000", "200"], {
    env: { ...env, OPENBLAS_NUM_THREADS: `${threads}`, OMP_NUM_THREADS: `${threads}` },
  });
  return JSON.parse(output.toString()).seconds;
}

export async function monteCarlo(): Promise<Row[]> {
  const words = ["compare", "paper-projectile", "--algorithm", "d-ackf", "--trials", "10000"];
  const compare = (flags: string[]) => () =>
    seconds(() => execFileSync(process.execPath, [CLI, ...words, ...flags, "--out", newFolder()]));
  const threadCounts = existsSync(NUMPY_SCRIPT) ? [...new Set([1, availableParallelism()])] : [];
  if (threadCounts.length === 0) console.error("No NumPy baseline: DACKF_REFERENCE has no tools/numpy-trials.py");
  const [whole, tablesOnly, ...numpy] = (
    await inTurns(5, [
      compare([]),
      compare(["--no-report"]),
      ...threadCounts.map((threads) => () => numpySeconds(threads)),
    ])
  ).map(median);
  const shared = { unit: "s", baseline: numpy.length > 0 ? Math.min(...numpy) : undefined };
  return [
    { work: "compare, 10,000 trials", ours: whole, ...shared, aim: ["at most", 0.5] },
    { work: "  with --no-report", ours: tablesOnly, ...shared },
  ];
}
