import type { NodeFault } from "../fault.ts";
import type { FaultScript } from "../faults/script.ts";
import type { Incident } from "../record/step-record.ts";
import type { Listening, Setup } from "../wire/control-messages.ts";
import type { ClockEffect, Introduction } from "./events.ts";
import type { Roster } from "./roster.ts";

export interface MembershipContext {
  readonly script: FaultScript;
  readonly setupOf: (node: number) => Setup;
  /** False if processes are started by others, as in containers. */
  readonly canSpawn: boolean;
  emit(effect: ClockEffect): void;
  notice(incident: Incident): void;
  cannotRestart(node: number): void;
  /** A process that has no past is about to get its setup. */
  onNewcomer(): void;
}

/** How processes come, link up, are killed and go. */
export class Membership {
  /** Those that have been told to die and are still connected. */
  readonly dying = new Set<number>();

  constructor(
    private readonly roster: Roster,
    private readonly context: MembershipContext,
  ) {}

  /** Asks for a process, and holds the tick until it is linked. */
  summon(node: number): void {
    const member = this.roster.members[node];
    member.isWanted = true;
    this.roster.awaited.add(node);
    if (member.state === "standby") this.setUp(node);
    else if (member.state === "gone") this.context.emit({ type: "spawn", node });
  }

  apply({ kind, node }: NodeFault): void {
    const member = this.roster.members[node];
    if (kind === "kill") this.kill(node);
    if (kind !== "restart" || !["gone", "standby", "dying"].includes(member.state)) return;
    if (member.state === "gone" && !member.wasKilled && !this.roster.awaited.has(node)) {
      if (!this.context.canSpawn) {
        member.isWanted = true;
        this.context.cannotRestart(node);
        return;
      }
      // Its process may still be there, frozen.
      this.context.emit({ type: "kill", node });
    }
    this.summon(node);
  }

  /** A process has ended by itself. If it had not yet connected, there is no use in waiting for it. */
  exited(node: number): void {
    const member = this.roster.members[node];
    member.mayBeFrozen = false;
    if (member.state !== "gone" || !this.roster.awaited.delete(node)) return;
    member.isMissed = true;
    this.context.notice({ kind: "never-came", node });
    this.roster.admitAround(node);
  }

  kill(node: number): void {
    const { roster, context } = this;
    const member = roster.members[node];
    member.isWanted = false;
    member.isMissed = false;
    member.mayBeFrozen = false;
    if (roster.awaited.delete(node)) member.wasKilled = true;
    if (member.state !== "gone" && member.state !== "standby" && member.state !== "dying") {
      // Nobody waits for a suspect, not even to die.
      if (!member.unanswered) this.dying.add(node);
      member.state = "dying";
      member.wasKilled = true;
      context.emit({ type: "send", node, message: { type: "kill" } });
    }
    context.emit({ type: "kill", node });
    roster.admitAround(node);
  }

  connected(node: number, { run, step, standby }: Introduction, currentStep: number): void {
    const { script, emit } = this.context;
    const member = this.roster.members[node];
    member.isNew = run === undefined;
    member.lastTick = step;
    const isKilled = script.nodes.status(node) === "killed";
    // It was out of reach when its kill was due, or it remembers steps that the record has lost.
    const isStale = step > 0 && (step < script.nodes.lastKilledAt(node) || step > currentStep);
    if (isStale || (isKilled && !member.isNew)) {
      member.state = "dying";
      member.wasKilled = true;
      member.isWanted = !isKilled;
      emit({ type: "send", node, message: { type: "kill" } });
      emit({ type: "kill", node });
    } else if (isKilled || (standby && !member.isWanted)) {
      member.state = "standby";
      const reason = "this node counts as dead, and waits for a restart";
      emit({ type: "send", node, message: { type: "standby", reason } });
    } else this.setUp(node);
  }

  private setUp(node: number): void {
    const member = this.roster.members[node];
    member.state = "starting";
    member.isWanted = false;
    member.wasKilled = false;
    if (member.isNew) {
      // What its neighbours said was about the process before it.
      for (const neighbour of this.roster.neighbours[node]) this.roster.members[neighbour].linked.delete(node);
      this.context.onNewcomer();
    }
    this.context.emit({ type: "send", node, message: this.context.setupOf(node) });
  }

  listening(node: number, { host, port, linked }: Listening, admitAtMs: number): void {
    const { roster, context } = this;
    const member = roster.members[node];
    if (member.state !== "starting") return;
    member.state = "linking";
    member.address = { host, port };
    member.admitAtMs = admitAtMs;
    for (const neighbour of roster.neighbours[node]) {
      if (linked.includes(neighbour)) member.linked.add(neighbour);
      // The lower index dials.
      const [dialler, dialled] = neighbour < node ? [neighbour, node] : [node, neighbour];
      const { address } = roster.members[dialled];
      if (address && roster.members[dialler].address) {
        context.emit({ type: "send", node: dialler, message: { type: "address", neighbour: dialled, ...address } });
      }
    }
    roster.admitAround(node);
  }

  linked(node: number, neighbour: number, up: boolean): void {
    const { roster } = this;
    if (!roster.neighbours[node].includes(neighbour)) return;
    if (up) roster.members[node].linked.add(neighbour);
    else roster.members[node].linked.delete(neighbour);
    roster.admitAround(node);
  }

  disconnected(node: number): void {
    const { roster, context } = this;
    const member = roster.members[node];
    const { state } = member;
    member.state = "gone";
    member.mayBeFrozen = state === "admitted" && member.unanswered !== undefined;
    roster.forgetLinks(node);
    this.dying.delete(node);
    if (state === "dying") {
      if (member.isWanted) context.emit({ type: "spawn", node });
    } else if (state !== "standby" && state !== "gone") {
      roster.awaited.delete(node);
      member.isMissed = true;
      context.notice({ kind: "disconnected", node });
    }
    roster.admitAround(node);
  }

  /** Stops holding the tick. Those that have come take part, linked or not. */
  giveUp(): void {
    const { members, awaited } = this.roster;
    for (const node of awaited) {
      if (members[node].state === "linking") members[node].state = "admitted";
      else {
        members[node].isMissed = true;
        this.context.notice({ kind: "never-came", node });
      }
    }
    awaited.clear();
    this.dying.clear();
  }
}
