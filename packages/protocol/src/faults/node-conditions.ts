import type { Fault, NodeFault } from "../fault.ts";
import { ActiveFaults } from "./active-faults.ts";

export type ScriptedStatus = "up" | "paused" | "killed";

/** What the faults so far have done to the nodes. */
export class NodeConditions {
  private readonly kills = new ActiveFaults<Fault>();
  private readonly pauses = new ActiveFaults<Fault>();
  private readonly lastKills = new Map<number, number>();

  status(node: number): ScriptedStatus {
    return this.kills.has(node) ? "killed" : this.pauses.has(node) ? "paused" : "up";
  }

  isKilledForGood(node: number): boolean {
    return this.kills.isLasting(node);
  }

  /** The step of the node's latest kill, or 0. */
  lastKilledAt(node: number): number {
    return this.lastKills.get(node) ?? 0;
  }

  apply(fault: Fault & NodeFault): void {
    const { kind, node } = fault;
    if (kind === "kill") {
      this.kills.add(node, fault);
      this.lastKills.set(node, fault.at);
    } else if (kind === "pause") this.pauses.add(node, fault);
    else if (kind === "resume") this.pauses.clear(node);
    else if (this.kills.has(node)) {
      this.kills.clear(node);
      this.pauses.clear(node);
    }
  }

  /** Ends one fault, and returns the change that this makes, if any. */
  end(fault: Fault & NodeFault, at: number): Fault | undefined {
    const { node } = fault;
    const [holds, kind] = fault.kind === "kill" ? [this.kills, "restart" as const] : [this.pauses, "resume" as const];
    if (!holds.frees(node, fault)) return undefined;
    const status = this.status(node);
    return { at, kind, node, ...(status !== "up" && { remainder: `which is still ${status}` }) };
  }
}
