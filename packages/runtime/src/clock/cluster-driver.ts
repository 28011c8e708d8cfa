import { RunError, stateSize } from "@dackf/estimation";
import type { ClockEffect, ClockEvent, ClockMachine, Fault, FromClock, Hello } from "@dackf/protocol";
import { heartbeatIntervalMs } from "../sockets/channel.ts";
import { withoutPartialTruth } from "../sockets/partial-truth.ts";
import { WakeTimer } from "../sockets/wake-timer.ts";
import type { Driver, DriverListener, Farewell } from "./driver.ts";
import { ForwardedLogs } from "./forwarded-logs.ts";
import { type NodeChannel, Reception, type ReceptionOptions } from "./reception.ts";

/** Whoever can start and end node processes for the clock. */
export interface Spawner {
  spawn(node: number, clockPort: number): void;
  kill(node: number): void;
  /** For a foreign node, it is also told how the command ended. */
  onExit(listener: (node: number, commandEnding?: string) => void): void;
}

export interface ClusterOptions extends ReceptionOptions {
  /** Absent in containers, where Compose starts the processes. */
  readonly spawner?: Spawner;
}

/** The nodes are other processes, each on a WebSocket of its own. */
export class ClusterDriver implements Driver {
  private readonly reception: Reception;
  private readonly channels = new Map<number, NodeChannel>();
  private readonly timer = new WakeTimer(() => this.tell({ type: "timer" }));
  private readonly hasReported = new Set<number>();
  private readonly logs = new ForwardedLogs((node, on) =>
    this.channels.get(node)?.send<FromClock>({ type: "watch", on }),
  );
  private heartbeat?: NodeJS.Timeout;
  private port = 0;
  private waiter?: { resolve(): void; reject(error: RunError): void };
  private failure?: RunError;
  private isClosed = false;

  constructor(
    private readonly clock: ClockMachine,
    run: string,
    private readonly options: ClusterOptions,
    private readonly listener: DriverListener,
  ) {
    const nodeIds = clock.scenario.nodes.map(({ id }) => id);
    this.reception = new Reception(
      options,
      { id: run, nodeIds },
      (line) => listener.log(line),
      (...caller) => this.admit(...caller),
    );
    // The last clock has already sent the spare services away.
    if (clock.step > 1) this.reception.expectNoMore();
    options.spawner?.onExit((node, commandEnding) => {
      if (commandEnding) this.onCommandEnd(node, commandEnding);
      this.tell({ type: "exited", node });
    });
  }

  async open(): Promise<number> {
    this.port = await this.reception.listen();
    this.heartbeat = setInterval(() => {
      for (const channel of this.channels.values()) channel.beat();
    }, heartbeatIntervalMs(this.clock.scenario.clock.deadlineMs));
    return this.port;
  }

  start(): void {
    this.tell({ type: "start" });
  }

  runStep(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiter = { resolve, reject };
      if (this.failure) reject(this.failure);
      else this.tell({ type: "advance" });
    });
  }

  addFaults(faults: readonly Fault[]): void {
    this.tell({ type: "faults", faults });
  }

  interrupt(): void {
    this.waiter?.resolve();
  }

  forwardedLog(node: number): readonly string[] {
    return this.logs.recent(node, this.channels.get(node));
  }

  /** Each process writes its own log. */
  flush(): void {}

  close(farewell: Farewell): Promise<void> {
    this.isClosed = true;
    this.timer.clear();
    clearInterval(this.heartbeat);
    return this.reception.close(farewell, this.channels.values());
  }

  /** A command that ends before its node's first step is a mistake, and no failure to simulate. */
  private onCommandEnd(node: number, ending: string): void {
    if (this.isClosed || this.clock.isOver || this.clock.script.nodes.status(node) === "killed") return;
    const about = this.clock.scenario.nodes[node].id;
    if (this.hasReported.has(node)) {
      const message = `the command for node ${about} ${ending}`;
      this.listener.log({ level: "warn", event: "warning", message, fields: { about } });
    } else if (!this.failure) {
      this.perform({ type: "fail", reason: `before its first step, the command for node ${about} ${ending}` });
    }
  }

  private admit(node: number, channel: NodeChannel, hello: Hello): void {
    const about = this.clock.scenario.nodes[node].id;
    const earlier = this.channels.get(node);
    if (earlier) {
      this.channels.delete(node);
      this.reception.dismiss(earlier, true, `another process has taken over node ${about}`);
      this.tell({ type: "disconnected", node });
    }
    this.channels.set(node, channel);
    channel.onMessage = (message) => {
      if (message.type === "report") this.hasReported.add(node);
      if (message.type === "log") this.logs.add(node, message.line);
      else this.tell({ type: "message", node, message });
    };
    channel.onClose = ({ reason, isViolation }) => {
      if (isViolation)
        this.listener.log({
          level: "warn",
          event: "refused",
          message: `refused node ${about}: ${reason}`,
          fields: { about },
        });
      if (this.channels.get(node) !== channel) return;
      this.channels.delete(node);
      this.tell({ type: "disconnected", node });
    };
    this.listener.log({
      level: "info",
      event: "connected",
      message: `node ${about} has connected`,
      fields: { about, nodePid: hello.pid },
    });
    this.tell({ type: "connected", node, hello });
  }

  private tell(event: ClockEvent): void {
    if (this.isClosed || this.failure) return;
    for (const effect of this.clock.handle(event, performance.now())) this.perform(effect);
    this.timer.set(this.clock.wakeAtMs);
  }

  private send(node: number, message: FromClock): void {
    const channel = this.channels.get(node);
    if (!channel) return;
    const { truthSize, system } = this.clock.scenario;
    const isAccepted = !truthSize || this.reception.takePartialTruth.has(channel);
    channel.send(isAccepted ? message : withoutPartialTruth(message, 2 * stateSize(system)));
  }

  private perform(effect: ClockEffect): void {
    switch (effect.type) {
      case "send":
        if (effect.message.type === "kill") this.reception.expectAgain(effect.node);
        this.send(effect.node, effect.message);
        break;
      case "step":
        this.listener.step(effect.record);
        this.waiter?.resolve();
        break;
      case "replacing":
        this.listener.replacing(effect.step);
        break;
      case "note":
        this.listener.note(effect.note);
        break;
      case "spawn":
        this.options.spawner?.spawn(effect.node, this.port);
        break;
      case "kill":
        this.options.spawner?.kill(effect.node);
        break;
      case "reject":
        this.channels.get(effect.node)?.reject(effect.reason);
        break;
      case "fail":
        this.failure = new RunError(effect.reason);
        this.waiter?.reject(this.failure);
    }
  }
}
