import { type ChildProcess, spawn } from "node:child_process";
import type { Scenario } from "@dackf/protocol";
import type { LogLevel } from "../defaults.ts";
import { nodeLogPath } from "../folder/layout.ts";

/** Left alone, V8 lets a busy node grow by tens of MB. docker/supervise-node.sh has the same flag. */
const SMALL_NURSERY = "--max-semi-space-size=2";

export interface NodeProcessOptions {
  readonly entry: string;
  readonly scenario: Scenario;
  readonly folder: string;
  readonly token: string;
  readonly clockPid: number;
  readonly logLevel: LogLevel;
  onSpawn(node: number, pid: number): void;
  /** Not called for a process that was killed from here. */
  onExit(node: number, error?: Error): void;
}

/** The nodes that one launcher has started. */
export interface NodeStarter {
  spawn(node: number, clockPort: number): void;
  kill(node: number): void;
  /** Resolves once no node is left. */
  allGone(): Promise<void>;
  /** Resolves once no process is left. */
  killAll(): Promise<void>;
}

/** How long a new node waits for its clock. */
export function patienceOf({ clock }: Scenario): number {
  return clock.startTimeoutMs + clock.patienceMs;
}

/** The token goes by the environment, since anyone on the machine can read a command line. */
export function nodeEnvironment(token: string): NodeJS.ProcessEnv {
  // A node speaks no TLS, and reading these certificates would slow its start.
  return { ...process.env, DACKF_TOKEN: token, NODE_EXTRA_CA_CERTS: undefined };
}

/** A process for each node. */
export class NodeProcesses implements NodeStarter {
  private readonly current = new Map<number, ChildProcess>();
  private readonly running = new Set<ChildProcess>();
  private readonly waiters: (() => void)[] = [];

  constructor(private readonly options: NodeProcessOptions) {}

  spawn(node: number, clockPort: number): void {
    if (this.current.has(node)) return;
    const { entry, scenario, folder, token, logLevel, onSpawn, onExit } = this.options;
    const { id } = scenario.nodes[node];
    const flags = [
      `--id=${id}`,
      `--clock=ws://127.0.0.1:${clockPort}`,
      `--log-file=${nodeLogPath(folder, id)}`,
      `--log-level=${logLevel}`,
      `--patience-ms=${patienceOf(scenario)}`,
      `--launched=${this.options.clockPid}`,
    ];

    const child = spawn(process.execPath, [SMALL_NURSERY, entry, ...flags], {
      stdio: ["pipe", "ignore", "inherit"],
      env: nodeEnvironment(token),
    });
    this.current.set(node, child);
    this.running.add(child);
    const onGone = (error?: Error) => {
      this.running.delete(child);
      if (this.current.get(node) === child) {
        this.current.delete(node);
        onExit(node, error);
      }
      if (this.running.size === 0) for (const waiter of this.waiters.splice(0)) waiter();
    };
    child.on("error", onGone).on("exit", () => onGone());
    if (child.pid !== undefined) onSpawn(node, child.pid);
  }

  kill(node: number): void {
    this.current.get(node)?.kill("SIGKILL");
    this.current.delete(node);
  }

  allGone(): Promise<void> {
    return this.running.size === 0 ? Promise.resolve() : new Promise((resolve) => this.waiters.push(resolve));
  }

  killAll(): Promise<void> {
    for (const node of [...this.current.keys()]) this.kill(node);
    return this.allGone();
  }
}
