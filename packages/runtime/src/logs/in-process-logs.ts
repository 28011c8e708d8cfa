import { appendFileSync } from "node:fs";
import { type NetworkObserver, nodeSetups, type Scenario } from "@dackf/protocol";
import type { LogLevel } from "../defaults.ts";
import { HeldText } from "../folder/held-text.ts";
import { nodeLogPaths } from "../folder/layout.ts";
import { writeFailure } from "../write-failure.ts";
import { createLogger } from "./logger.ts";
import { NodeLog } from "./node-log.ts";

/** A batch opens every node's file, so it must grow with the network to be worth that. */
const BATCH_CHARACTERS = { least: 2 ** 22, forEachNode: 2 ** 12 };

/** The nodes' logs when they share a process. Lines are written in batches, with no file kept open. */
export class InProcessLogs implements NetworkObserver {
  private readonly logs: NodeLog[];
  private readonly paths: string[];
  private readonly held: HeldText[];
  private heldCharacters = 0;
  private writer = 0;

  constructor(scenario: Scenario, folder: string, level: LogLevel) {
    const logger = createLogger(level, { write: (line) => this.hold(line) });
    this.paths = nodeLogPaths(folder, scenario.nodes);
    this.held = this.paths.map(() => new HeldText());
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
    this.heldCharacters = 0;
    for (const [node, path] of this.paths.entries()) {
      const bytes = this.held[node].take();
      try {
        if (bytes.length > 0) appendFileSync(path, bytes);
      } catch (error) {
        throw writeFailure(path, error);
      }
    }
  }

  /** Writes if enough has built up. */
  relieve(): void {
    const { least, forEachNode } = BATCH_CHARACTERS;
    if (this.heldCharacters > Math.max(least, forEachNode * this.logs.length)) this.flush();
  }

  private logOf(node: number): NodeLog {
    this.writer = node;
    return this.logs[node];
  }

  private hold(line: string): void {
    this.held[this.writer].add(line);
    this.heldCharacters += line.length;
  }
}
