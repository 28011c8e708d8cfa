import { type ChildProcess, fork } from "node:child_process";
import { talkingNeighbours } from "@dackf/protocol";
import type { FromPack, ToPack } from "./messages.ts";
import { exitOf, type NodeProcessOptions, type NodeStarter, patienceOf, processEnvironment } from "./node-processes.ts";
import { packNodes } from "./packing.ts";

interface Pack {
  readonly child: ChildProcess;
  readonly gone: Promise<void>;
  /** Its running nodes, each with a number that tells it from an earlier life of the same node. */
  readonly lives: Map<number, number>;
}

/** A few processes that each hold many nodes. One that has died is started again with the first of its nodes that is. */
export class PackedProcesses implements NodeStarter {
  private readonly groupOf = new Map<number, number>();
  private readonly packs = new Map<number | undefined, Pack>();
  private livesSoFar = 0;

  constructor(
    private readonly options: NodeProcessOptions,
    count: number,
  ) {
    packNodes(talkingNeighbours(options.scenario), count).forEach((nodes, group) => {
      for (const node of nodes) this.groupOf.set(node, group);
    });
  }

  get hasNodes(): boolean {
    return [...this.packs.values()].some(({ lives }) => lives.size > 0);
  }

  spawn(node: number, clockPort: number): void {
    const { scenario, logFiles, logLevel, onNews } = this.options;
    const group = this.groupOf.get(node);
    const { child, lives } = this.packs.get(group) ?? this.open(group);
    if (lives.has(node)) return;
    const life = ++this.livesSoFar;
    lives.set(node, life);
    const { id } = scenario.nodes[node];
    const logFile = logFiles[node];
    tell(child, { type: "start", node, life, id, clockPort, logFile, logLevel, patienceMs: patienceOf(scenario) });
    if (child.pid !== undefined) onNews({ type: "spawned", node, pid: child.pid });
  }

  kill(node: number): void {
    const pack = this.packs.get(this.groupOf.get(node));
    if (pack?.lives.delete(node)) tell(pack.child, { type: "kill", node });
  }

  async close(): Promise<void> {
    const packs = [...this.packs.values()];
    for (const { child, lives } of packs) {
      lives.clear();
      child.kill("SIGKILL");
    }
    await Promise.all(packs.map(({ gone }) => gone));
  }

  private open(group: number | undefined): Pack {
    const { entry, token, clockPid, onNews } = this.options;
    const child = fork(entry, [`${clockPid}`], {
      execArgv: [],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
      env: processEnvironment(this.options.scenario, token),
    });
    const lives = new Map<number, number>();
    const onEnded = (node: number, error?: string) => {
      lives.delete(node);
      onNews({ type: "exited", node, error });
    };
    child.on("message", ({ node, life }: FromPack) => lives.get(node) === life && onEnded(node));
    const gone = exitOf(child).then((error) => {
      this.packs.delete(group);
      for (const node of [...lives.keys()]) onEnded(node, error);
    });
    const pack = { child, gone, lives };
    this.packs.set(group, pack);
    return pack;
  }
}

function tell(child: ChildProcess, message: ToPack): void {
  // The callback keeps a closed channel from raising an error.
  if (child.connected) child.send(message, () => {});
}
