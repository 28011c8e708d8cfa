import type { Address } from "../wire/control-messages.ts";
import type { Tick } from "../wire/step-messages.ts";

/** What the clock knows of one node's process. */
class Member {
  /**
   * gone: no connection. standby: connected, but counted as dead. starting: it has its setup.
   * linking: it listens. admitted: it may be ticked. dying: it has been told to die.
   */
  state: "gone" | "standby" | "starting" | "linking" | "admitted" | "dying" = "gone";
  /** It had had no setup when it connected. */
  isNew = true;
  /** The step of its last tick, from this clock or an earlier one, or 0. */
  lastTick = 0;
  address?: Address;
  readonly linked = new Set<number>();
  /** When a node that is still linking is admitted all the same. */
  admitAtMs = 0;
  /** The tick that it left unanswered. While there is one, the node is suspected. */
  unanswered?: Tick;
  /** A restart was asked for, so a standby process may take over. */
  isWanted = false;
  /** It was killed by a fault, so a supervisor will offer a new process. */
  wasKilled = false;
  /** Its connection ended while it was suspected, so it may only be frozen. */
  mayBeFrozen = false;
  /** It went away by itself, so its return is worth recording. */
  isMissed = false;
  /** The last step for which its report is in the record. */
  confirmed = 0;

  get isReachable(): boolean {
    return (this.state === "linking" || this.state === "admitted") && !this.unanswered;
  }
}

/** The members, and those among them for which the clock is holding its tick. */
export class Roster {
  readonly members: Member[];
  readonly awaited = new Set<number>();

  constructor(readonly neighbours: readonly (readonly number[])[]) {
    this.members = neighbours.map(() => new Member());
  }

  /** Whether both ends have confirmed every link that the node can have. */
  isLinked(node: number): boolean {
    const { members } = this;
    return (
      members[node].isReachable &&
      this.neighbours[node].every((neighbour) =>
        members[neighbour].isReachable
          ? members[node].linked.has(neighbour) && members[neighbour].linked.has(node)
          : !this.awaited.has(neighbour),
      )
    );
  }

  /** Admits those, near a node whose state has changed, that are now linked. */
  admitAround(node: number): void {
    for (const near of [node, ...this.neighbours[node]]) {
      if (this.members[near].state !== "linking" || !this.isLinked(near)) continue;
      this.members[near].state = "admitted";
      this.awaited.delete(near);
    }
  }

  forgetLinks(node: number): void {
    const member = this.members[node];
    member.address = undefined;
    member.unanswered = undefined;
    member.linked.clear();
  }
}
