import { type ClockMachine, type Fault, type InProcessNetwork, inProcessNetwork } from "@dackf/protocol";
import type { LogLevel } from "../defaults.ts";
import { InProcessLogs } from "../logs/in-process-logs.ts";
import type { Driver, DriverListener } from "./driver.ts";

/** The nodes are state machines in the clock's own process. */
export class InProcessDriver implements Driver {
  private readonly network: InProcessNetwork;
  private readonly logs: InProcessLogs;

  constructor(
    clock: ClockMachine,
    folder: string,
    logLevel: LogLevel,
    private readonly listener: DriverListener,
  ) {
    this.logs = new InProcessLogs(clock.scenario, folder, logLevel);
    const { nodeStarted, nodeLink, nodeNote } = this.logs;
    this.network = inProcessNetwork(clock, {
      nodeStarted,
      nodeLink,
      nodeNote,
      // Time is virtual here, so nobody really waits for the dead.
      clockNote: (note) => note.event !== "all-dead" && listener.note(note),
    });
  }

  async open(): Promise<undefined> {}

  /** The network starts its nodes with its first step. */
  start(): void {}

  runStep(): void {
    this.logs.relieve();
    this.listener.step(this.network.runStep());
  }

  addFaults(faults: readonly Fault[]): void {
    this.network.addFaults(faults);
  }

  /** A step runs to its end before anything else can happen, so there is never one to interrupt. */
  interrupt(): void {}

  flush(): void {
    this.logs.flush();
  }

  async close(): Promise<void> {}
}
