import { join } from "node:path";
import { neighbourLists } from "@dackf/estimation";
import { loadTopology } from "@dackf/topology";
import { LiveCluster, type Timed, timeBare, timeReal } from "./clusters.ts";
import { gridFlags, inTurns, median, ROOT, type Row } from "./measure.ts";

async function neighboursIn(name: string, overrides = {}): Promise<number[][]> {
  const { nodes, links } = (await loadTopology(join(ROOT, `topologies/${name}.yaml`), overrides)).scenario;
  return neighbourLists(nodes.length, links);
}

const rate = (marks: readonly number[], upTo: number) => (run: Timed) =>
  (marks[upTo] - 1) / (run.seconds[upTo] - run.seconds[0]);

function medians([real, bare]: Timed[][], figure: (run: Timed) => number): Pick<Row, "ours" | "baseline"> {
  return { ours: median(real.map(figure)), baseline: bare && median(bare.map(figure)) };
}

export async function twentyProcesses(): Promise<Row[]> {
  const neighbours = await neighboursIn("paper-projectile");
  const marks = [1, 200, 3000];
  const runs = await inTurns(3, [() => timeReal(["paper-projectile"], marks), () => timeBare(neighbours, marks)]);
  return [
    { work: "20 processes, 3,000 steps", unit: "steps/s", ...medians(runs, rate(marks, 2)), aim: ["at least", 0.7] },
    { work: "  the first 200", unit: "steps/s", ...medians(runs, rate(marks, 1)), aim: ["at least", 0.7] },
    { work: "  time to the first", unit: "s", ...medians(runs, (run) => run.seconds[0]), aim: ["at most", 2] },
    { work: "  a node's memory", unit: "MB", ...medians(runs, (run) => run.megabytes), aim: ["at most", 1.4] },
  ];
}

export async function twoHundredProcesses(): Promise<Row[]> {
  const neighbours = await neighboursIn("grid", { network: { type: "grid", rows: 10, columns: 20 }, faults: [] });
  const marks = [1, 100];
  const runs = await inTurns(1, [() => timeReal(gridFlags(10, 20), marks), () => timeBare(neighbours, marks)]);
  return [
    { work: "200 processes, 100 steps", unit: "steps/s", ...medians(runs, rate(marks, 1)) },
    { work: "  time to the first", unit: "s", ...medians(runs, (run) => run.seconds[0]) },
  ];
}

export async function longRun(): Promise<Row[]> {
  const run = new LiveCluster(gridFlags(2, 2));
  await run.reach(20_000);
  const baseline = run.nodeMegabytes();
  await run.reach(100_000);
  const ours = run.nodeMegabytes();
  await run.stop();
  return [
    { work: "A node's memory at step 100,000, against 20,000", unit: "MB", ours, baseline, aim: ["at most", 1.05] },
  ];
}

export async function packedNodes(): Promise<Row[]> {
  const [nodes, first, last] = [2000, 20, 120];
  const run = new LiveCluster([...gridFlags(40, 50), "--processes", "2"]);
  const [before, after] = [await run.clockWorkAt(first), await run.clockWorkAt(last)];
  await run.stop();
  const steps = run.log("node-1").filter(({ event }) => event === "step");
  return [
    {
      work: "2,000 nodes in 2 processes",
      unit: "steps/s",
      ours: (1000 * (last - 1)) / (steps[last - 1].time - steps[0].time),
    },
    { work: "  time to the first", unit: "s", ours: (steps[0].time - run.startedAtMs) / 1000 },
    {
      work: "  the clock's processor time, per node and step",
      unit: "µs",
      ours: (1e6 * (after.seconds - before.seconds)) / (after.step - before.step) / nodes,
    },
  ];
}
