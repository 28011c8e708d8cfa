// What the command line must know before it has chosen a command. This file loads no library.
import { join } from "node:path";

import manifest from "../../../package.json" with { type: "json" };

export const RELEASE: string = manifest.version;

export const CLOCK_PORT = 7400;
export const DEFAULT_DASHBOARD_PORT = 7420;

export const RUNS_FOLDER = "runs";
export const LATEST_RUN = join(RUNS_FOLDER, "latest");

export const LEVEL_NUMBERS = { trace: 10, debug: 20, info: 30, warn: 40, error: 50 } as const;
export const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "silent"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** What `replay --tolerance` allows for another program's rounding. */
export const ROUNDING_TOLERANCE = 1e-9;
