import type { Fault } from "../fault.ts";
import type { Incident, StepRecord } from "../record/step-record.ts";
import type { FromClock, ToClock } from "../wire/codec.ts";
import type { Hello } from "../wire/control-messages.ts";

/** What a process says of its past. A new one has no `run`. */
export type Introduction = Pick<Hello, "run" | "step" | "standby">;

export type ClockEvent =
  /** The first event. */
  | { readonly type: "start" }
  /** The driver sets the pace: it asks for each step. */
  | { readonly type: "advance" }
  | { readonly type: "connected"; readonly node: number; readonly hello: Introduction }
  | { readonly type: "disconnected"; readonly node: number }
  /** A process that was spawned has ended without being told to. */
  | { readonly type: "exited"; readonly node: number }
  | { readonly type: "message"; readonly node: number; readonly message: ToClock }
  /** Asked for during the run, for `nextFaultStep` or later. */
  | { readonly type: "faults"; readonly faults: readonly Fault[] }
  /** The time has reached `wakeAtMs`. */
  | { readonly type: "timer" };

/** Carry them out in order: a step must be stored before anything is done for the next. */
export type ClockEffect =
  | { readonly type: "send"; readonly node: number; readonly message: FromClock }
  /** Start a process for the node, unless it has one. */
  | { readonly type: "spawn"; readonly node: number }
  /** The node has been told to die. Make sure of it, if possible: it may be frozen. */
  | { readonly type: "kill"; readonly node: number }
  /** Close the node's connection. */
  | { readonly type: "reject"; readonly node: number; readonly reason: string }
  | { readonly type: "step"; readonly record: StepRecord }
  /** Keep this as the `replacedAt` of a later clock's resume point. */
  | { readonly type: "replacing"; readonly step: number }
  | { readonly type: "fail"; readonly reason: string }
  | { readonly type: "note"; readonly note: ClockNote };

export type ClockNote =
  | { readonly event: "tick"; readonly step: number }
  | { readonly event: "fault"; readonly step: number; readonly fault: Fault }
  | { readonly event: "incident"; readonly step: number; readonly incident: Incident }
  | {
      readonly event: "waiting";
      readonly step: number;
      readonly unconnected: readonly number[];
      readonly unlinked: readonly number[];
    }
  | { readonly event: "all-dead"; readonly step: number }
  | { readonly event: "cannot-restart"; readonly step: number; readonly node: number }
  | { readonly event: "warning"; readonly step: number; readonly node: number; readonly warning: string };
