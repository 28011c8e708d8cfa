import type { ChildProcess } from "node:child_process";
import { setTimeout as delay } from "node:timers/promises";
import type { RunError } from "@dackf/estimation";
import type { ForeignNode } from "../folder/schemas.ts";
import { OutputLog } from "../logs/output-log.ts";
import { exitOf, type NodeProcessOptions, type NodeStarter } from "./node-processes.ts";
import { killTree, startTree } from "./process-tree.ts";

/** A process that has left its command's group can hold the output pipes open for ever. */
const LAST_OUTPUT_MS = 1000;

/** Starts the foreign nodes by their commands, and leaves the rest to `others`. */
export class ForeignProcesses implements NodeStarter {
  private readonly commands: Map<string, string>;
  private readonly current = new Map<number, ChildProcess>();
  private readonly exits = new Set<Promise<void>>();

  constructor(
    private readonly options: NodeProcessOptions,
    foreignNodes: readonly ForeignNode[],
    private readonly others: NodeStarter,
    private readonly onLogFailure: (error: RunError) => void,
  ) {
    this.commands = new Map(foreignNodes.map(({ id, command }) => [id, command]));
  }

  get hasNodes(): boolean {
    return this.current.size > 0 || this.others.hasNodes;
  }

  spawn(node: number, clockPort: number): void {
    const command = this.commands.get(this.options.scenario.nodes[node].id);
    if (command === undefined) this.others.spawn(node, clockPort);
    else if (!this.current.has(node)) this.start(node, command, clockPort);
  }

  kill(node: number): void {
    const child = this.current.get(node);
    this.current.delete(node);
    if (child) killTree(child);
    else this.others.kill(node);
  }

  async close(): Promise<void> {
    for (const node of [...this.current.keys()]) this.kill(node);
    await Promise.all([...this.exits, this.others.close()]);
  }

  private start(node: number, command: string, clockPort: number): void {
    const { scenario, logFiles, token, logLevel, onNews } = this.options;
    const { id } = scenario.nodes[node];
    const child = startTree(command, {
      ...process.env,
      DACKF_CLOCK: `ws://127.0.0.1:${clockPort}`,
      DACKF_NODE_ID: id,
      DACKF_TOKEN: token,
    });
    const log = new OutputLog(child, { id, file: logFiles[node], logLevel, onFailure: this.onLogFailure });
    this.current.set(node, child);
    const closed = new Promise((resolve) => child.on("close", resolve));
    const exit = exitOf(child).then(async (error) => {
      killTree(child);
      await Promise.race([closed, delay(LAST_OUTPUT_MS, undefined, { ref: false })]);
      for (const stream of child.stdio ?? []) stream?.destroy();
      log.close();
      this.exits.delete(exit);
      if (this.current.get(node) !== child) return;
      this.current.delete(node);
      onNews({ type: "exited", node, commandEnding: describeEnding(child, error, log.lastLines) });
    });
    this.exits.add(exit);
    if (child.pid !== undefined) onNews({ type: "spawned", node, pid: child.pid });
  }
}

function describeEnding({ exitCode, signalCode }: ChildProcess, error: string | undefined, output: string[]): string {
  if (error) return `could not start: ${error}`;
  const how = signalCode ? `was ended by ${signalCode}` : `exited with code ${exitCode}`;
  return output.length > 0 ? [`${how}. Its last output was:`, ...output].join("\n  ") : how;
}
