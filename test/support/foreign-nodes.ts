import { readFileSync } from "node:fs";
import { join } from "node:path";
import { shellWord } from "@dackf/formats";
import { smallTopology } from "./live-cluster.ts";
import { dackfJson, put, scratch } from "./processes.ts";

/** The command for a build of dackf's own node, which then stands in for a user's. */
export const commandFor = (entry) =>
  `${shellWord(process.execPath)} ${shellWord(entry)} --clock "$DACKF_CLOCK" --id "$DACKF_NODE_ID"`;

export const nodeFlags = (command, ...ids) => ids.flatMap((id) => ["--node", `${id}=${command}`]);

/** Nodes 2 and 3 die, pause and join, beside neighbours that do, over links with every impairment. */
export const stormyTopology = (settings = {}) =>
  smallTopology({
    steps: 40,
    network: { type: "ring", count: 5 },
    filter: { rounds: 2 },
    clock: { deadlineMs: 30_000 },
    faults: [
      { at: 3, kill: 2, for: 3 },
      { at: 7, kill: 4, for: 2 },
      { at: 10, pause: 3, for: 2 },
      { at: 13, cut: [1, 2], oneWay: true, for: 3 },
      { at: 14, silent: 3, for: 3 },
      { at: 17, loss: 0.3, for: 9 },
      { at: 20, kill: 3, for: 1 },
      { at: 26, loss: 0.4, burst: 3, for: 5 },
      { at: 31, delay: 28_000, jitter: 6000, for: 4 },
      { at: 35, partition: [[2]], for: 4 },
      { at: 35, pause: 2, for: 2 },
    ],
    ...settings,
  });

/** Runs a topology, and returns its summary and the text of its estimates. */
export async function runWith(topology, ...flags) {
  const cwd = scratch();
  const folder = join(cwd, "run");
  const file = typeof topology === "string" ? topology : put(cwd, "net.json", topology);
  const summary = await dackfJson(["run", file, "--no-report", "--out", folder, ...flags], { cwd });
  return { ...summary, estimates: readFileSync(join(folder, "estimates.csv"), "utf8") };
}

export const trafficOf = ({ messages, bytes, lost, late }) => ({ messages, bytes, lost, late });
