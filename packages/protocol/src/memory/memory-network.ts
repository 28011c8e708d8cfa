import type { NodeEffect, NodeEvent } from "../node/events.ts";
import { NodeMachine } from "../node/node-machine.ts";
import type { FromClock, ToClock } from "../wire/codec.ts";
import type { Setup } from "../wire/control-messages.ts";
import type { StepMessage } from "../wire/step-messages.ts";
import { InProcessNetwork, NOWHERE } from "./in-process-network.ts";

/** What stands in for one operating-system process. */
export interface MemoryProcess {
  readonly node: number;
  machine?: NodeMachine;
  readonly links: Map<number, MemoryProcess>;
}

/** Drives real node machines over links that are only queues. */
export class MemoryNetwork extends InProcessNetwork {
  /** The live process of each node. */
  protected readonly processes = new Map<number, MemoryProcess>();
  /** The process that the clock believes each node to have. */
  protected readonly connections = new Map<number, MemoryProcess>();

  protected spawn(node: number): void {
    if (this.processes.has(node)) return;
    const started: MemoryProcess = { node, links: new Map() };
    this.processes.set(node, started);
    this.connect(started);
  }

  protected connect(caller: MemoryProcess): void {
    const { node } = caller;
    this.agenda.add(() => {
      if (!this.isAlive(caller)) return;
      this.connections.set(node, caller);
      const { machine } = caller;
      this.tellClock({
        type: "connected",
        node,
        hello: { run: machine?.setup.run, step: machine?.step ?? 0, standby: false },
      });
    });
  }

  protected kill(node: number): void {
    const victim = this.processes.get(node);
    if (!victim) return;
    this.processes.delete(node);
    for (const peer of victim.links.values()) this.setLink(peer, victim, false);
    this.agenda.add(() => {
      if (this.connections.get(node) !== victim) return;
      this.connections.delete(node);
      this.tellClock({ type: "disconnected", node });
    });
  }

  protected deliver(node: number, message: FromClock): void {
    const target = this.connections.get(node);
    if (!target) return;
    if (message.type === "tick")
      this.carry(message, undefined, node, () => this.tellNode(target, { type: "tick", tick: message }));
    else if (message.type === "setup") this.agenda.add(() => this.setUp(target, message));
    else if (message.type === "address") this.agenda.add(() => this.dial(target, message.neighbour));
    else if (message.type === "kill") this.kill(node);
  }

  /** Takes a step message across. An end that is undefined is the clock. */
  protected carry(_message: StepMessage, from: number | undefined, _to: number | undefined, arrive: () => void): void {
    // One tick at a time, so that a large network's step moves through it as a wave, and few nodes are busy at once.
    if (from === undefined) this.agenda.addWhenIdle(arrive);
    else this.agenda.add(arrive);
  }

  protected override nodesWakeAtMs(): number {
    let earliest = Number.POSITIVE_INFINITY;
    for (const { machine } of this.processes.values()) earliest = Math.min(earliest, machine?.wakeAtMs ?? earliest);
    return earliest;
  }

  protected override wakeNodes(): void {
    for (const target of [...this.processes.values()]) this.tellNode(target, { type: "timer" });
  }

  protected tellNode(target: MemoryProcess, event: NodeEvent): void {
    if (!target.machine || !this.isAlive(target)) return;
    for (const effect of target.machine.handle(event, this.agenda.nowMs)) this.perform(target, effect);
  }

  protected perform(source: MemoryProcess, effect: NodeEffect): void {
    const { node } = source;
    if (effect.type === "send") {
      const target = source.links.get(effect.to);
      const { message } = effect;
      this.carry(message, node, effect.to, () => {
        if (target?.links.get(node) === source) this.tellNode(target, { type: "message", from: node, message });
      });
    } else if (effect.type === "tell-clock") this.sendToClock(source, effect.message);
    else if (effect.type === "note") this.observer.nodeNote?.(node, effect.note);
    else this.reject(source, effect.neighbour, effect.reason);
  }

  protected reject(source: MemoryProcess, neighbour: number, reason: string): void {
    throw new Error(`node ${source.node} rejected node ${neighbour}: ${reason}`);
  }

  protected isAlive(candidate: MemoryProcess): boolean {
    return this.processes.get(candidate.node) === candidate;
  }

  private sendToClock(source: MemoryProcess, message: ToClock): void {
    const { node } = source;
    const { clock } = this;
    const arrive = () => {
      if (this.clock === clock && this.connections.get(node) === source)
        this.tellClock({ type: "message", node, message });
    };
    if (message.type === "report") this.carry(message, node, undefined, arrive);
    else this.agenda.add(arrive);
  }

  private setUp(target: MemoryProcess, setup: Setup): void {
    if (!this.isAlive(target)) return;
    if (!target.machine) this.observer.nodeStarted?.(target.node);
    target.machine ??= new NodeMachine(setup);
    this.sendToClock(target, { type: "listening", ...NOWHERE, linked: target.machine.linkedNeighbours });
  }

  protected dial(dialler: MemoryProcess, neighbour: number): void {
    const dialled = this.processes.get(neighbour);
    if (!this.isAlive(dialler) || !dialled?.machine || dialler.links.get(neighbour) === dialled) return;
    this.setLink(dialled, dialler, true);
    this.setLink(dialler, dialled, true);
  }

  protected setLink(end: MemoryProcess, other: MemoryProcess, up: boolean): void {
    this.agenda.add(() => {
      if (!this.isAlive(end) || (up ? !this.isAlive(other) : end.links.get(other.node) !== other)) return;
      if (up) end.links.set(other.node, other);
      else end.links.delete(other.node);
      this.observer.nodeLink?.(end.node, other.node, up);
      this.tellNode(end, { type: "link", neighbour: other.node, up });
    });
  }
}
