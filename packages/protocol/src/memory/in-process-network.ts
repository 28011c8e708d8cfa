import { RunError } from "@dackf/estimation";
import type { ClockMachine } from "../clock/clock-machine.ts";
import type { ClockEvent, ClockNote } from "../clock/events.ts";
import type { Fault } from "../fault.ts";
import type { NodeNote } from "../node/events.ts";
import type { StepRecord } from "../record/step-record.ts";
import type { FromClock } from "../wire/codec.ts";
import { Agenda } from "./agenda.ts";

export interface NetworkObserver {
  clockNote?(note: ClockNote): void;
  nodeNote?(node: number, note: NodeNote): void;
  nodeLink?(node: number, neighbour: number, up: boolean): void;
  nodeStarted?(node: number): void;
}

/** An address for nodes that are never dialled. */
export const NOWHERE = { host: "127.0.0.1", port: 1 };

/** Runs a clock against nodes in this process. Time is virtual, so a deadline costs nothing. */
export abstract class InProcessNetwork {
  protected readonly agenda = new Agenda();
  private record?: StepRecord;
  private failure?: string;
  private hasStarted = false;

  constructor(
    public clock: ClockMachine,
    protected readonly observer: NetworkObserver = {},
  ) {}

  protected abstract spawn(node: number): void;
  protected abstract kill(node: number): void;
  protected abstract deliver(node: number, message: FromClock): void;

  /** The earliest time at which a node needs waking. */
  protected nodesWakeAtMs(): number {
    return Number.POSITIVE_INFINITY;
  }

  protected wakeNodes(): void {}

  /** Runs the next step to its end. Throws a RunError if the run cannot go on. */
  runStep(): StepRecord {
    const { agenda } = this;
    this.start();
    this.record = undefined;
    this.tellClock({ type: "advance" });
    for (;;) {
      agenda.drain();
      if (this.record) return this.record;
      if (this.failure) throw new RunError(this.failure);
      const never = Number.POSITIVE_INFINITY;
      const nextMs = Math.min(agenda.nextAtMs ?? never, this.clock.wakeAtMs ?? never, this.nodesWakeAtMs());
      if (nextMs === never) throw new Error(`step ${this.clock.step} hangs: nothing is left to happen`);
      agenda.advanceTo(nextMs);
      agenda.drain();
      this.wakeNodes();
      agenda.drain();
      this.tellClock({ type: "timer" });
    }
  }

  addFaults(faults: readonly Fault[]): void {
    this.start();
    this.tellClock({ type: "faults", faults });
    this.agenda.drain();
  }

  private start(): void {
    if (!this.hasStarted) this.tellClock({ type: "start" });
    this.hasStarted = true;
  }

  protected tellClock(event: ClockEvent): void {
    for (const effect of this.clock.handle(event, this.agenda.nowMs)) {
      if (effect.type === "send") this.deliver(effect.node, effect.message);
      else if (effect.type === "note") this.observer.clockNote?.(effect.note);
      else if (effect.type === "step") this.record = effect.record;
      else if (effect.type === "spawn") this.spawn(effect.node);
      else if (effect.type === "kill") this.kill(effect.node);
      else if (effect.type === "fail") this.failure = effect.reason;
      else if (effect.type === "reject") throw new Error(`the clock rejected node ${effect.node}: ${effect.reason}`);
    }
  }
}
