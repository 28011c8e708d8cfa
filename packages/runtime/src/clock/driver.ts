import type { ClockNote, Fault, StepRecord } from "@dackf/protocol";
import type { ClockLine } from "../logs/clock-log.ts";

/** Connects a clock machine to its nodes, wherever they are. */
export interface Driver {
  /** Starts the nodes. Resolves to the port that they dial, if they do. */
  open(): Promise<number | undefined>;
  /** Gives nothing if the step was interrupted. Throws a RunError if the run cannot go on. */
  runStep(): StepRecord | Promise<StepRecord | undefined>;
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
  note(note: ClockNote): void;
  log(line: ClockLine): void;
}
