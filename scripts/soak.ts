// Runs 20 processes through random real kills, pauses and restarts: npm run soak -- [FAULTS] [SEED]
import { ok } from "node:assert";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { Random, range } from "@dackf/estimation";
import { clockLogPath, parseLogLine, readLines, requestFault, StoredRun, verifyRun } from "@dackf/runtime";

const [faultCount = 100, seed = 1] = process.argv.slice(2).map(Number);
const STEPS_FOR_EACH_FAULT = 60;
/** These are only ever paused, so that some processes live long enough to show a leak. */
const NEVER_KILLED = 4;
const MOST_GROWTH = 1.1;
/** In a shorter run the heaps are still growing to their working size. */
const FAULTS_TO_JUDGE_MEMORY = 100;

const folder = mkdtempSync(join(tmpdir(), "dackf-soak-"));
const steps = (faultCount + 2) * STEPS_FOR_EACH_FAULT;
const flags = ["--out", folder, "--steps", `${steps}`, "--interval", "20", "--set", "clock.deadlineMs=400"];
const launcher = spawn(process.execPath, ["dist/cli.js", "run", "topologies/demo.yaml", ...flags], {
  stdio: ["ignore", "inherit", "ignore"],
});
const ended = once(launcher, "exit");
process.on("exit", () => launcher.kill());

const offsets = new Map<string, number>();
function* newLines(path: string): Generator<string> {
  for (const { text, end } of readLines(path, offsets.get(path))) {
    offsets.set(path, end);
    yield text;
  }
}

let finishedSteps = 0;
const pids = new Map<string, number>();
async function reachStep(step: number): Promise<void> {
  while (finishedSteps < step) {
    ok(launcher.exitCode === null, "the run ended early");
    await delay(5);
    finishedSteps += [...newLines(join(folder, "record.jsonl"))].length;
  }
  for (const entry of [...newLines(clockLogPath(folder))].map(parseLogLine)) {
    if (entry?.event === "connected")
      pids.set(String(entry.about), Number(entry.nodePid)).set("clock", Number(entry.pid));
  }
}

const random = new Random(seed);
const states = range(20).map((): "up" | "paused" | "dead" => "up");
const counts = { kills: 0, pauses: 0, resumes: 0, restarts: 0 };

async function disturb(run: StoredRun): Promise<void> {
  const down = range(20).filter((node) => states[node] !== "up");
  const node = random.below(8) < down.length ? down[random.below(down.length)] : random.below(20);
  const id = `${node + 1}`;
  const pid = pids.get(id) as number;
  // So that it lands anywhere within a step.
  await delay(30 * random.uniform());
  if (states[node] === "dead") {
    await requestFault(run, { restart: id });
    states[node] = "up";
    counts.restarts++;
  } else if (node >= NEVER_KILLED && random.uniform() < (states[node] === "up" ? 0.6 : 0.2)) {
    process.kill(pid, "SIGKILL");
    states[node] = "dead";
    counts.kills++;
  } else {
    const isPaused = states[node] === "paused";
    process.kill(pid, isPaused ? "SIGCONT" : "SIGSTOP");
    states[node] = isPaused ? "up" : "paused";
    counts[isPaused ? "resumes" : "pauses"]++;
  }
}

const watched = ["launcher", "clock", ...range(NEVER_KILLED).map((node) => `${node + 1}`)];
const megabytes = watched.map((): number[] => []);
pids.set("launcher", launcher.pid as number);
await reachStep(1);
const run = new StoredRun(folder);
for (let fault = 1; fault <= faultCount; fault++) {
  await reachStep(fault * STEPS_FOR_EACH_FAULT);
  await disturb(run);
  watched.forEach((name, at) => {
    megabytes[at].push(Number(execFileSync("ps", ["-o", "rss=", "-p", `${pids.get(name)}`])) / 1024);
  });
}
const [code] = await ended;
ok(code === 0 && run.summary()?.complete, `the run did not finish: see ${folder}`);
const replay = verifyRun(new StoredRun(folder));
ok(replay.same, `the replay differs: ${JSON.stringify(replay.difference)}. See ${folder}`);
console.log(`Finished after ${JSON.stringify(counts)}, and all ${replay.estimates} estimates replay exactly.`);

watched.forEach((name, at) => {
  const [middle, last] = [1, 2].map((third) =>
    Math.max(...megabytes[at].slice((third * faultCount) / 3, ((third + 1) * faultCount) / 3)),
  );
  console.log(`${name}: at most ${middle.toFixed(1)} MB in the middle third, and ${last.toFixed(1)} MB in the last`);
  ok(faultCount < FAULTS_TO_JUDGE_MEMORY || last <= MOST_GROWTH * middle, `the memory of ${name} keeps growing`);
});
rmSync(folder, { recursive: true });
