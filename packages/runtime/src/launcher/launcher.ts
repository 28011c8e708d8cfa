import { type ChildProcess, fork } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { InputError, RunError } from "@dackf/estimation";
import { neededPlugins } from "@dackf/protocol";
import type { RunListener } from "../clock/serve-run.ts";
import type { LogLevel } from "../defaults.ts";
import { resumptionNotices } from "../folder/foreign-nodes.ts";
import { nodeLogPaths } from "../folder/layout.ts";
import { isProcessAlive } from "../folder/resumable.ts";
import type { ForeignNode, Summary } from "../folder/schemas.ts";
import type { StoredRun } from "../folder/stored-run.ts";
import { newToken } from "../sockets/token.ts";
import { ForeignProcesses } from "./foreign-processes.ts";
import { borrowNodes, NodeLender } from "./lending.ts";
import type { ClockOrders, FromLauncher, NodeNews, ToLauncher } from "./messages.ts";
import { NodeProcesses, type NodeProcessOptions, type NodeStarter, processEnvironment } from "./node-processes.ts";
import { PackedProcesses } from "./packed-processes.ts";

export interface LaunchOptions {
  /** The built entry points of each kind of process. */
  readonly entries: { readonly clock: string; readonly node: string; readonly pack: string };
  /** How many processes the nodes share. Absent, each has its own. */
  readonly processes?: number;
  /** Only ever from the user, and never from the run folder. */
  readonly foreignNodes?: readonly ForeignNode[];
  readonly logLevel: LogLevel;
  /** 0 takes any free port. Absent, there is no dashboard. */
  readonly dashboardPort?: number;
  readonly listener?: RunListener;
  readonly signal?: AbortSignal;
}

/** A clock that has not stopped this long after it was asked to is frozen. */
const STOP_MS = 5000;

const POLL_MS = 200;

/** A run's nodes, and where its clock must be for them. */
interface Crew {
  readonly nodes: NodeStarter;
  /** Absent if the nodes are borrowed. */
  readonly lender?: NodeLender;
  readonly orders: Pick<ClockOrders, "port" | "token" | "launcher" | "webPort" | "dashboard" | "foreignNodes">;
}

/** Runs a run folder on a clock process and node processes. When it returns, none that it started is left. */
export async function launchCluster(run: StoredRun, options: LaunchOptions): Promise<Summary> {
  const { entries, logLevel, dashboardPort, foreignNodes = [], listener = {}, signal } = options;
  const { scenario, folder, hasBegun } = run;
  let clock: ChildProcess | undefined;
  const tellClock = (message: FromLauncher) => clock?.connected && clock.send(message, () => {});
  const onNews = (news: NodeNews) => {
    if (news.type === "exited" && news.error)
      listener.notice?.(`cannot start node ${scenario.nodes[news.node].id}: ${news.error}`);
    tellClock(news);
  };
  const borrowed = await borrowedCrew(run, onNews, () => tellClock({ type: "abandon" }));
  for (const notice of resumptionNotices(run.foreignNodes(), foreignNodes, borrowed !== undefined))
    listener.notice?.(notice);
  clock = fork(entries.clock, {
    execArgv: [],
    env: processEnvironment(scenario),
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const clockEnds = new Promise((resolve) => clock.on("close", resolve).on("error", resolve));
  const { nodes, lender, orders } = borrowed ?? (await ownCrew(run, options, clock.pid ?? 0, onNews));

  let outcome: Summary | Error | undefined;
  let isNewsOfRestartDue = hasBegun && lender !== undefined;
  clock.on("message", (message: ToLauncher) => {
    if (message.type === "spawn") {
      if (isNewsOfRestartDue) listener.notice?.("the last clock's nodes have gone, so new ones start, with no memory");
      isNewsOfRestartDue = false;
      nodes.spawn(message.node, message.clockPort);
    } else if (message.type === "kill") nodes.kill(message.node);
    else if (message.type === "progress") listener.progress?.(message.step);
    else if (message.type === "notice") listener.notice?.(message.message);
    else if (message.type === "dashboard") listener.dashboard?.(message.link);
    else if (message.type === "done") outcome = message.summary;
    else outcome = new (message.isBadInput ? InputError : RunError)(message.message);
  });
  tellClock({
    type: "serve",
    folder,
    logLevel,
    ...orders,
    webPort: dashboardPort || orders.webPort,
    dashboard: dashboardPort !== undefined || orders.dashboard,
  });

  const stop = () => {
    tellClock({ type: "stop" });
    setTimeout(() => clock.kill("SIGKILL"), STOP_MS).unref();
  };
  if (signal?.aborted) stop();
  signal?.addEventListener("abort", stop);
  await clockEnds;

  if (!outcome && !signal?.aborted && lender) {
    listener.notice?.(
      `the clock has died. The nodes wait ${scenario.clock.patienceMs / 1000} s for a new one: run \`dackf resume\` on ${folder}${neededPlugins(scenario).length > 0 ? ", with the same --plugin" : ""}`,
    );
    while (!signal?.aborted && (lender.isLending || (nodes.hasNodes && existsSync(run.path("live")))))
      await delay(POLL_MS);
  }
  lender?.close();
  await nodes.close();
  if (outcome instanceof Error) throw outcome;
  const summary = outcome ?? run.summary();
  if (summary && summary.state !== "running") return summary;
  throw new RunError(
    signal?.aborted
      ? "the run was stopped"
      : `the clock died, and no other finished the run. \`dackf resume\` on ${folder} can still do so`,
  );
}

/** If the last clock died and its launcher lives, the nodes are still there, and are dialling the old port. */
async function borrowedCrew(
  run: StoredRun,
  onNews: (news: NodeNews) => void,
  onLoss: () => void,
): Promise<Crew | undefined> {
  const { port, token, launcherPid: pid, launcherPort, controlPort = 0, dashboard = false } = run.live() ?? {};
  if (!port || !token || !pid || !launcherPort) return undefined;
  const nodes = await borrowNodes(run.folder, { port: launcherPort, token }, { onNews, onLoss });
  if (nodes === "frozen" && isProcessAlive(pid)) {
    throw new InputError(
      `cannot resume ${run.folder}: its nodes are with process ${pid}, which does not answer. If it is suspended, let it go on, as with \`bg\`. Otherwise end it`,
    );
  }
  if (typeof nodes === "string") return undefined;
  return { nodes, orders: { port, token, launcher: { pid, port: launcherPort }, webPort: controlPort, dashboard } };
}

async function ownCrew(
  run: StoredRun,
  { entries, processes, foreignNodes = [], logLevel, listener }: LaunchOptions,
  clockPid: number,
  onNews: (news: NodeNews) => void,
): Promise<Crew> {
  const { scenario, folder } = run;
  const token = newToken();
  const options: NodeProcessOptions = {
    entry: processes ? entries.pack : entries.node,
    logFiles: nodeLogPaths(folder, scenario.nodes),
    clockPid,
    scenario,
    token,
    logLevel,
    onNews: (news) => {
      onNews(news);
      lender.tell(news);
    },
  };
  const own = processes ? new PackedProcesses(options, processes) : new NodeProcesses(options);
  const nodes = new ForeignProcesses(options, foreignNodes, own, ({ message }) => listener?.notice?.(message));
  const lender = new NodeLender(run, token, nodes);
  const launcher = { pid: process.pid, port: await lender.listen() };
  return { nodes, lender, orders: { port: 0, token, launcher, webPort: 0, dashboard: false, foreignNodes } };
}
