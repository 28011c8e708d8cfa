// What a launcher and the processes that it started say to each other. All are this release's own code.

import type { LogLevel } from "../defaults.ts";
import type { ForeignNode, Summary } from "../folder/schemas.ts";

export interface ClockOrders {
  readonly type: "serve";
  readonly folder: string;
  readonly port: number;
  readonly token: string;
  readonly logLevel: LogLevel;
  /** The launcher whose nodes the run has. */
  readonly launcher: { readonly pid: number; readonly port: number };
  readonly webPort: number;
  readonly dashboard: boolean;
  readonly foreignNodes?: readonly ForeignNode[];
}

/** What has become of a node's process. */
export type NodeNews =
  | { readonly type: "spawned"; readonly node: number; readonly pid: number }
  | {
      readonly type: "exited";
      readonly node: number;
      readonly error?: string;
      /** How a foreign node's command ended, such as "exited with code 1". */
      readonly commandEnding?: string;
    };

export type FromLauncher = ClockOrders | NodeNews | { readonly type: "stop" | "abandon" };

export type ToLauncher =
  | { readonly type: "spawn"; readonly node: number; readonly clockPort: number }
  | { readonly type: "kill"; readonly node: number }
  | { readonly type: "progress"; readonly step: number }
  | { readonly type: "notice"; readonly message: string }
  | { readonly type: "dashboard"; readonly link: string }
  | { readonly type: "done"; readonly summary: Summary }
  | { readonly type: "error"; readonly message: string; readonly isBadInput: boolean };

export interface PackedNodeOrders {
  readonly type: "start";
  readonly node: number;
  readonly life: number;
  readonly id: string;
  readonly clockPort: number;
  readonly logFile: string;
  readonly logLevel: LogLevel;
  readonly patienceMs: number;
}

export type ToPack = PackedNodeOrders | { readonly type: "kill"; readonly node: number };

/** The node has ended. */
export type FromPack = Pick<PackedNodeOrders, "node" | "life">;
