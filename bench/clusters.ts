// Times real and bare clusters in the same way: from the launch to chosen steps, and the nodes' memory at the last.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as delay } from "node:timers/promises";
import { recentLines } from "@dackf/runtime";
import { CLI, median, newFolder, ROOT, residentMegabytes } from "./measure.ts";

export interface Timed {
  /** From the launch to the end of each marked step. */
  readonly seconds: readonly number[];
  readonly megabytes: number;
}

async function stop(child: ChildProcess): Promise<void> {
  child.kill("SIGINT");
  await once(child, "close");
}

export async function timeBare(neighbours: readonly (readonly number[])[], marks: readonly number[]): Promise<Timed> {
  const start = Date.now();
  const child = spawn(process.execPath, [join(ROOT, "bench/bare/clock.cjs"), JSON.stringify({ neighbours, marks })], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const lines: string[] = [];
  for await (const line of createInterface(child.stdout)) if (lines.push(line) > marks.length) break;
  const megabytes = median((JSON.parse(lines[0]) as number[]).slice(0, 20).map(residentMegabytes));
  child.stdout.resume();
  await stop(child);
  return { seconds: lines.slice(1).map((time) => (Number(time) - start) / 1000), megabytes };
}

interface LogLine {
  readonly time: number;
  readonly pid: number;
  readonly event: string;
  readonly step?: number;
  readonly nodePid?: number;
}

/** A `dackf run` that goes on until it is stopped. */
export class LiveCluster {
  readonly startedAtMs = Date.now();
  private readonly folder = newFolder();
  private readonly child: ChildProcess;

  constructor(flags: readonly string[]) {
    const words = [CLI, "run", ...flags, "--steps", "1000000", "--no-report", "--out", this.folder];
    this.child = spawn(process.execPath, words, { stdio: "ignore" });
  }

  /** It looks seldom, so as not to slow what it measures. */
  async reach(step: number): Promise<void> {
    while (!((this.lastLine()?.step ?? 0) > step)) {
      if (this.child.exitCode !== null) throw new Error(`the run ended with exit code ${this.child.exitCode}`);
      await delay(250);
    }
  }

  log(name: string): LogLine[] {
    const lines = readFileSync(join(this.folder, "logs", `${name}.jsonl`), "utf8").split("\n");
    return lines.slice(0, -1).map((line) => JSON.parse(line));
  }

  /** The median over the processes of the first 20 nodes. */
  nodeMegabytes(): number {
    const pids = this.log("clock").flatMap(({ nodePid }) => nodePid ?? []);
    return median(pids.slice(0, 20).map(residentMegabytes));
  }

  /** The processor time that the clock has used by about a step. It needs Linux. */
  async clockWorkAt(step: number): Promise<{ step: number; seconds: number }> {
    await this.reach(step);
    const fields = readFileSync(`/proc/${this.log("clock")[0].pid}/stat`, "utf8").split(" ");
    return { step: this.lastLine()?.step ?? step, seconds: (Number(fields[13]) + Number(fields[14])) / 100 };
  }

  /** Fails if any node missed a deadline. */
  async stop(): Promise<void> {
    await stop(this.child);
    const { late, faultCount } = JSON.parse(readFileSync(join(this.folder, "summary.json"), "utf8"));
    if (late + faultCount > 0 || readFileSync(join(this.folder, "record.jsonl"), "utf8").includes("irregular"))
      throw new Error("a deadline was missed");
  }

  private lastLine(): LogLine | undefined {
    const line = recentLines(join(this.folder, "logs/node-1.jsonl")).at(-1);
    return line === undefined ? undefined : JSON.parse(line);
  }
}

export async function timeReal(flags: readonly string[], marks: readonly number[]): Promise<Timed> {
  const run = new LiveCluster(flags);
  await run.reach(Math.max(...marks));
  const megabytes = run.nodeMegabytes();
  await run.stop();
  const steps = run.log("node-1").filter(({ event }) => event === "step");
  return { seconds: marks.map((step) => (steps[step - 1].time - run.startedAtMs) / 1000), megabytes };
}
