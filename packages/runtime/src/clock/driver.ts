import type { ClockNote, Fault, StepRecord } from "@dackf/protocol";
import type { ClockLine } from "../logs/clock-log.ts";

/** Connects a clock machine to its nodes, wherever they are. */
export interface Driver {
  /** Resolves to the port that the nodes dial, if they do. */
  open(): Promise<number | undefined>;
  /** Starts the nodes. */
  start(): void;
  /** Runs a step, until it ends or is interrupted. Throws a RunError if the run cannot go on. */
  runStep(): void | Promise<void>;
  addFaults(faults: readonly Fault[]): void;
  interrupt(): void;
  /** Writes out whatever the nodes' logs hold back. */
  flush(): void;
  /** A node's last log lines, as it has sent them. */
  forwardedLog?(node: number): readonly string[];
  close(farewell: Farewell): Promise<void>;
}

export interface Farewell {
  readonly failed: boolean;
  readonly reason: string;
  /** Whether there is time to wait for containers that have yet to call, so that they exit too. */
  readonly linger: boolean;
}

export interface DriverListener {
  /** Nothing is done for the next step until this returns. */
  step(record: StepRecord): void;
  replacing(step: number): void;
  note(note: ClockNote): void;
  log(line: ClockLine): void;
}
