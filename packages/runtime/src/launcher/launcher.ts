import { fork } from "node:child_process";
import { setTimeout as delay } from "node:timers/promises";
import { RunError } from "@dackf/estimation";
import type { RunListener } from "../clock/serve-run.ts";
import type { LogLevel } from "../defaults.ts";
import { isProcessAlive } from "../folder/resumable.ts";
import type { Summary } from "../folder/schemas.ts";
import type { StoredRun } from "../folder/stored-run.ts";
import { newToken } from "../sockets/token.ts";
import type { FromLauncher, ToLauncher } from "./messages.ts";
import { NodeProcesses, type NodeProcessOptions, type NodeStarter } from "./node-processes.ts";
import { PackedProcesses } from "./packed-processes.ts";

export interface LaunchOptions {
  /** The built entry points of each kind of process. */
  readonly entries: { readonly clock: string; readonly node: string; readonly pack: string };
  /** How many processes the nodes share. Absent, each has its own. */
  readonly processes?: number;
  readonly logLevel: LogLevel;
  /** 0 takes any free port. Absent, there is no dashboard. */
  readonly dashboardPort?: number;
  readonly listener?: RunListener;
  readonly signal?: AbortSignal;
}

/** A clock that has not stopped this long after it was asked to is frozen. */
const STOP_MS = 5000;

/** Runs a run folder on a clock process and node processes. When it returns, none of them is left. */
export async function launchCluster(run: StoredRun, options: LaunchOptions): Promise<Summary> {
  const { entries, processes, logLevel, dashboardPort, listener = {}, signal } = options;
  const { scenario, folder } = run;
  // If the clock died and its launcher lives, the nodes are still there, and are dialling the old port.
  const earlier = run.live();
  const survivors = isProcessAlive(earlier?.launcherPid) ? earlier : undefined;
  const token = survivors?.token ?? newToken();
  const inherited = new Set(survivors ? scenario.nodes.keys() : []);

  const clock = fork(entries.clock, { execArgv: [], stdio: ["ignore", "ignore", "inherit", "ipc"] });
  const tellClock = (message: FromLauncher) => clock.connected && clock.send(message, () => {});
  const nodeOptions: NodeProcessOptions = {
    entry: processes ? entries.pack : entries.node,
    clockPid: clock.pid ?? 0,
    scenario,
    folder,
    token,
    logLevel,
    onSpawn: (node, pid) => tellClock({ type: "spawned", node, pid }),
    onExit: (node, error) => {
      if (error) listener.notice?.(`cannot start node ${scenario.nodes[node].id}: ${error.message}`);
      tellClock({ type: "exited", node });
    },
  };
  const nodes = processes ? new PackedProcesses(nodeOptions, processes) : new NodeProcesses(nodeOptions);

  let outcome: Summary | RunError | undefined;
  clock.on("message", (message: ToLauncher) => {
    if (message.type === "spawn") {
      if (!inherited.has(message.node)) nodes.spawn(message.node, message.clockPort);
    } else if (message.type === "kill") {
      inherited.delete(message.node);
      nodes.kill(message.node);
    } else if (message.type === "progress") listener.progress?.(message.step);
    else if (message.type === "notice") listener.notice?.(message.message);
    else if (message.type === "dashboard") listener.dashboard?.(message.link);
    else outcome = message.type === "done" ? message.summary : new RunError(message.message);
  });
  tellClock({
    type: "serve",
    folder,
    port: survivors?.port ?? 0,
    token,
    logLevel,
    launcherPid: survivors?.launcherPid ?? process.pid,
    webPort: dashboardPort || (survivors?.controlPort ?? 0),
    dashboard: dashboardPort !== undefined || survivors?.dashboard === true,
  });

  const stop = () => {
    tellClock({ type: "stop" });
    setTimeout(() => clock.kill("SIGKILL"), STOP_MS).unref();
  };
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  await new Promise((resolve) => clock.on("close", resolve).on("error", resolve));

  if (!outcome && !signal?.aborted) {
    listener.notice?.(
      `the clock has died. The nodes wait ${scenario.clock.patienceMs / 1000} s for a new one: run \`dackf resume\` on ${folder}`,
    );
    await untilRunEnds(run, nodes, signal);
  }
  await nodes.killAll();
  if (outcome instanceof RunError) throw outcome;
  const summary = outcome ?? run.summary();
  if (summary && summary.state !== "running") return summary;
  throw new RunError(
    signal?.aborted
      ? "the run was stopped"
      : `the clock died, and no other finished the run. \`dackf resume\` on ${folder} can still do so`,
  );
}

const POLL_MS = 200;

/** Another launcher's clock may finish the run. Nothing links this process to that one but the folder. */
async function untilRunEnds(run: StoredRun, nodes: NodeStarter, signal?: AbortSignal): Promise<void> {
  let areGone = false;
  void nodes.allGone().then(() => {
    areGone = true;
  });
  while (!signal?.aborted && run.live() && !(areGone && !isProcessAlive(run.live()?.clockPid))) {
    await delay(POLL_MS);
  }
}
