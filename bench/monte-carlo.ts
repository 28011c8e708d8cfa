import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { REFERENCE } from "../test/support/resources.ts";
import { CLI, inTurns, median, newFolder, type Row, seconds } from "./measure.ts";

const NUMPY_SCRIPT = join(REFERENCE ?? "", "tools/numpy-trials.py");

/** By the script's own timing, which leaves out its start-up. */
function numpySeconds(trials: number, threads: number): number {
  // These two would tie OpenBLAS to a slower kernel than it finds for itself.
  const { OPENBLAS_CORETYPE, OPENBLAS_L2_SIZE, ...env } = process.env;
  const output = execFileSync("python3", [NUMPY_SCRIPT, `${trials}`, "200"], {
    env: { ...env, OPENBLAS_NUM_THREADS: `${threads}`, OMP_NUM_THREADS: `${threads}` },
  });
  return JSON.parse(output.toString()).seconds;
}

async function compare(trials: number, rounds: number): Promise<Row> {
  const words = [CLI, "compare", "paper-projectile", "--algorithm", "d-ackf", "--trials", `${trials}`];
  const runOurs = () =>
    seconds(() => execFileSync(process.execPath, [...words, "--out", newFolder()], { stdio: "pipe" }));
  const threadCounts = existsSync(NUMPY_SCRIPT) ? [...new Set([1, availableParallelism()])] : [];
  const rivals = threadCounts.map((threads) => () => numpySeconds(trials, threads));
  const [ours, ...numpy] = (await inTurns(rounds, [runOurs, ...rivals])).map(median);
  const baseline = numpy.length > 0 ? Math.min(...numpy) : undefined;
  return { work: `compare, ${trials.toLocaleString("en")} trials`, unit: "s", ours, baseline, aim: ["at most", 0.5] };
}

/** The extended D-ACKF on 20 range sensors. It stops if the two programs' errors differ by more than chance. */
export async function trackingTrials(): Promise<Row[]> {
  const [script, topology] = ["tools/numpy-tracking.py", "cases/ranges-grid/topology.json"].map((path) =>
    join(REFERENCE ?? "", path),
  );
  if (!existsSync(script)) {
    console.error("No tracking benchmark: DACKF_REFERENCE has no tools/numpy-tracking.py");
    return [];
  }
  const trials = 5000;
  const words = [CLI, "compare", topology, "--algorithm", "d-ackf", "--trials", `${trials}`, "--json"];
  let [ours, theirs] = [
    { mse: [0], stderr: [0] },
    { mse: 0, seconds: 0 },
  ];
  const runOurs = () =>
    seconds(() => {
      [ours] = JSON.parse(
        execFileSync(process.execPath, [...words, "--out", newFolder()], { stdio: "pipe" }).toString(),
      ).results;
    });
  const runTheirs = () => {
    theirs = JSON.parse(execFileSync("python3", [script, `${trials}`]).toString());
    return theirs.seconds;
  };
  const [time, baseline] = (await inTurns(3, [runOurs, runTheirs])).map(median);
  if (Math.abs(ours.mse[0] - theirs.mse) > 4 * Math.SQRT2 * ours.stderr[0])
    throw new Error(`the MSE is ${ours.mse[0]} ± ${ours.stderr[0]}, and NumPy's is ${theirs.mse}`);
  return [
    { work: "compare on ranges, 5,000 trials", unit: "s", ours: time, baseline, aim: ["at most", 2.5] },
    { work: "its MSE", unit: "m²", ours: ours.mse[0], baseline: theirs.mse },
  ];
}

export async function monteCarlo(): Promise<Row[]> {
  if (!existsSync(NUMPY_SCRIPT)) console.error("No NumPy baseline: DACKF_REFERENCE has no tools/numpy-trials.py");
  return [await compare(10_000, 5), await compare(50_000, 1)];
}
