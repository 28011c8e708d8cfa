import { longestStepMs, type Scenario } from "../scenario.ts";
import type { Membership } from "./membership.ts";
import type { Roster } from "./roster.ts";

const REMINDER_INTERVAL_MS = 2000;
/** Processes that have all come, and then say nothing for this long, are not going to finish linking. */
const LEAST_LINKING_PATIENCE_MS = 10_000;

export interface AwaitedNodes {
  readonly unconnected: number[];
  readonly unlinked: number[];
}

/** Holds the tick while processes start, link or die, but not for ever. */
export class TickHold {
  private held?: { readonly sinceMs: number; progressAtMs: number; remindAtMs: number };

  constructor(
    private readonly scenario: Scenario,
    private readonly roster: Roster,
    private readonly membership: Membership,
  ) {}

  get isHolding(): boolean {
    return this.roster.awaited.size > 0 || this.membership.dying.size > 0;
  }

  get wakeAtMs(): number | undefined {
    return this.held?.remindAtMs;
  }

  /** Call after every event between steps. Now and then it returns whom the clock is waiting for. */
  review(nowMs: number, madeProgress: boolean): AwaitedNodes | undefined {
    if (!this.isHolding) {
      this.held = undefined;
      return undefined;
    }
    const { startTimeoutMs } = this.scenario.clock;
    const intervalMs = Math.min(REMINDER_INTERVAL_MS, startTimeoutMs);
    this.held ??= { sinceMs: nowMs, progressAtMs: nowMs, remindAtMs: nowMs + intervalMs };
    const { held } = this;
    if (madeProgress) held.progressAtMs = nowMs;
    if (nowMs < held.remindAtMs) return undefined;

    const { awaited, members } = this.roster;
    const unconnected = [...awaited].filter((node) => members[node].state !== "linking");
    const unlinked = [...awaited].filter((node) => members[node].state === "linking");
    const stepMs = longestStepMs(this.scenario);
    let endsAtMs = held.sinceMs + startTimeoutMs;
    if (awaited.size === 0) endsAtMs = Math.min(endsAtMs, held.sinceMs + stepMs);
    if (unconnected.length === 0)
      endsAtMs = Math.min(endsAtMs, held.progressAtMs + Math.max(LEAST_LINKING_PATIENCE_MS, stepMs));
    if (nowMs >= endsAtMs) {
      this.membership.giveUp();
      this.held = undefined;
      return undefined;
    }
    held.remindAtMs = Math.min(nowMs + intervalMs, endsAtMs);
    return awaited.size > 0 ? { unconnected, unlinked } : undefined;
  }
}
