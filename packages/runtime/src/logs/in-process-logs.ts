import { appendFileSync } from "node:fs";
import { type NetworkObserver, nodeSetups, type Scenario } from "@dackf/protocol";
import type { LogLevel } from "../defaults.ts";
import { nodeLogPaths } from "../folder/layout.ts";
import { writeFailure } from "../write-failure.ts";
import { createLogger } from "./logger.ts";
import { NodeLog } from "./node-log.ts";

const MAX_HELD_CHARACTERS = 2 ** 24;

/** The nodes' logs when they share a process. Lines are written in batches, with no file kept open. */
export class InProcessLogs implements NetworkObserver {
  private readonly logs: NodeLog[];
  private readonly paths: string[];
  /** As bytes, since pino's lines are trees of small strings, which cost the garbage collector dear. */
  private readonly held = new Map<number, Buffer[]>();
  private heldCharacters = 0;
  private writer = 0;

  constructor(scenario: Scenario, folder: string, level: LogLevel) {
    const logger = createLogger(level, { write: (line) => this.hold(line) });
    this.paths = nodeLogPaths(folder, scenario.nodes);
    const setupOf = nodeSetups(scenario, "");
    this.logs = scenario.nodes.map((_, node) => {
      const { members, algorithm } = setupOf(node);
      return new NodeLog(logger, { node, members, algorithm });
    });
  }

  readonly nodeStarted: NetworkObserver["nodeStarted"] = (node) => this.logOf(node).started();
  readonly nodeLink: NetworkObserver["nodeLink"] = (node, neighbour, up) => this.logOf(node).link(neighbour, up);
  readonly nodeNote: NetworkObserver["nodeNote"] = (node, note) => this.logOf(node).note(note);

  flush(): void {
    const batch = [...this.held];
    this.held.clear();
    this.heldCharacters = 0;
    for (const [node, lines] of batch) {
      const path = this.paths[node];
      try {
        appendFileSync(path, Buffer.concat(lines));
      } catch (error) {
        throw writeFailure(path, error);
      }
    }
  }

  /** Writes if enough has built up. */
  relieve(): void {
    if (this.heldCharacters > MAX_HELD_CHARACTERS) this.flush();
  }

  private logOf(node: number): NodeLog {
    this.writer = node;
    return this.logs[node];
  }

  private hold(line: string): void {
    const lines = this.held.get(this.writer) ?? [];
    lines.push(Buffer.from(line));
    this.held.set(this.writer, lines);
    this.heldCharacters += line.length;
  }
}
