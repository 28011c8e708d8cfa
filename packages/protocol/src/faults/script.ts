import { readingOffsets } from "@dackf/estimation";
import type { Scenario } from "../scenario.ts";
import type { Fault } from "./fault.ts";
import { LinkConditions } from "./link-conditions.ts";
import { SensorConditions } from "./sensor-conditions.ts";

export type ScriptedStatus = "up" | "paused" | "killed";

/** Plays a scenario's faults, and holds the state that they have led to. */
export class FaultScript {
  readonly links: LinkConditions;
  readonly sensors: SensorConditions;
  private readonly statuses: ScriptedStatus[];
  private readonly faults: Fault[];
  private played = 0;

  constructor(scenario: Scenario) {
    this.faults = [...scenario.faults];
    this.statuses = scenario.nodes.map(() => "up");
    this.links = new LinkConditions(scenario.links);
    this.sensors = new SensorConditions(readingOffsets(scenario.system));
  }

  status(node: number): ScriptedStatus {
    return this.statuses[node];
  }

  /** Adds a fault that was asked for during the run, after those already set for its step. */
  add(fault: Fault): void {
    const before = this.faults.findLastIndex(({ at }) => at <= fault.at);
    this.faults.splice(Math.max(before + 1, this.played), 0, fault);
  }

  /** Applies the faults up to `step`, calling `onFault` after each. */
  playUpTo(step: number, onFault?: (fault: Fault) => void): void {
    while (this.played < this.faults.length && this.faults[this.played].at <= step) {
      const fault = this.faults[this.played++];
      this.apply(fault);
      onFault?.(fault);
    }
  }

  isAboutToKill(node: number, step: number): boolean {
    return this.faults.some(
      (fault, at) => at >= this.played && fault.kind === "kill" && fault.node === node && fault.at <= step,
    );
  }

  restartsAnyNodeBy(step: number): boolean {
    return this.faults.some((fault, at) => at >= this.played && fault.kind === "restart" && fault.at <= step);
  }

  private apply(fault: Fault): void {
    const { statuses } = this;
    switch (fault.kind) {
      case "kill":
        statuses[fault.node] = "killed";
        break;
      case "restart":
        if (statuses[fault.node] === "killed") statuses[fault.node] = "up";
        break;
      case "pause":
        if (statuses[fault.node] === "up") statuses[fault.node] = "paused";
        break;
      case "resume":
        if (statuses[fault.node] === "paused") statuses[fault.node] = "up";
        break;
      case "silent":
      case "stick":
      case "bias":
      case "repair":
        this.sensors.apply(fault);
        break;
      default:
        this.links.apply(fault);
    }
  }
}

/** The scenario with the faults that were asked for during a run of it. */
export function withFaults(scenario: Scenario, added: readonly Fault[]): Scenario {
  return { ...scenario, faults: [...scenario.faults, ...added].sort((a, b) => a.at - b.at) };
}
