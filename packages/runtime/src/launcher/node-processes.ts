import { type ChildProcess, spawn } from "node:child_process";
import type { Scenario } from "@dackf/protocol";
import type { LogLevel } from "../defaults.ts";
import { pluginPaths } from "../plugins.ts";
import type { NodeNews } from "./messages.ts";

/** V8 compiles on helper threads, and the allocator keeps megabytes for each. A node's little work needs only one. */
const ONE_HELPER_THREAD = "--v8-pool-size=1";

export interface NodeProcessOptions {
  readonly entry: string;
  readonly scenario: Scenario;
  readonly logFiles: readonly string[];
  readonly token: string;
  readonly clockPid: number;
  readonly logLevel: LogLevel;
  /** There is no news of the exit of a process that was killed from here. */
  onNews(news: NodeNews): void;
}

/** Starts and ends the processes of a run's nodes. */
export interface NodeStarter {
  /** Whether any node would end with this launcher. */
  readonly hasNodes: boolean;
  /** Does nothing if the node has a process. */
  spawn(node: number, clockPort: number): void;
  kill(node: number): void;
  /** Resolves once none of this launcher's own processes is left. */
  close(): Promise<void>;
}

/** How long a new node waits for its clock. */
export function patienceOf({ clock }: Scenario): number {
  return clock.startTimeoutMs + clock.patienceMs;
}

/** For a clock or a node. The token goes by the environment, since anyone on the machine can read a command line. */
export function processEnvironment(scenario: Scenario, token?: string): NodeJS.ProcessEnv {
  // Neither speaks TLS, and reading these certificates would slow its start.
  return {
    ...process.env,
    DACKF_TOKEN: token,
    DACKF_PLUGIN: pluginPaths(scenario).join("\n") || undefined,
    NODE_EXTRA_CA_CERTS: undefined,
  };
}

/** Resolves when the process has gone, to the reason if it could not start. */
export function exitOf(child: ChildProcess): Promise<string | undefined> {
  return new Promise((resolve) =>
    child.on("error", ({ message }) => resolve(message)).on("exit", () => resolve(undefined)),
  );
}

/** A process for each node. */
export class NodeProcesses implements NodeStarter {
  private readonly current = new Map<number, ChildProcess>();
  private readonly exits = new Set<Promise<void>>();

  constructor(private readonly options: NodeProcessOptions) {}

  get hasNodes(): boolean {
    return this.current.size > 0;
  }

  spawn(node: number, clockPort: number): void {
    if (this.current.has(node)) return;
    const { entry, scenario, logFiles, token, logLevel, onNews } = this.options;
    const { id } = scenario.nodes[node];
    const flags = [
      `--id=${id}`,
      `--clock=ws://127.0.0.1:${clockPort}`,
      `--log-file=${logFiles[node]}`,
      `--log-level=${logLevel}`,
      `--patience-ms=${patienceOf(scenario)}`,
      `--launched=${this.options.clockPid}`,
    ];

    const child = spawn(process.execPath, [ONE_HELPER_THREAD, entry, ...flags], {
      stdio: ["pipe", "ignore", "inherit"],
      env: processEnvironment(scenario, token),
    });
    this.current.set(node, child);
    const exit = exitOf(child).then((error) => {
      this.exits.delete(exit);
      if (this.current.get(node) !== child) return;
      this.current.delete(node);
      onNews({ type: "exited", node, error });
    });
    this.exits.add(exit);
    if (child.pid !== undefined) onNews({ type: "spawned", node, pid: child.pid });
  }

  kill(node: number): void {
    this.current.get(node)?.kill("SIGKILL");
    this.current.delete(node);
  }

  async close(): Promise<void> {
    for (const node of [...this.current.keys()]) this.kill(node);
    await Promise.all(this.exits);
  }
}
