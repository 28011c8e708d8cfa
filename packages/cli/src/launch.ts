import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError, isCentral } from "@dackf/estimation";
import {
  createRunFolder,
  FILES,
  fingerprintOf,
  type LogLevel,
  launchCluster,
  obstacleToResuming,
  type Playable,
  type RunListener,
  StoredRun,
  type Summary,
  serveRun,
} from "@dackf/runtime";
import { loadDashboard } from "./dashboard.ts";
import { builtFile } from "./paths.ts";

/** A node process takes some 60 MB. */
const MOST_PROCESSES = 500;

export interface LaunchOptions {
  /** Run every node in this process. The results are the same, bit for bit. */
  readonly inProcess?: boolean;
  /** The run folder. Default: a new one in `runs/`. */
  readonly out?: string;
  readonly logLevel?: LogLevel;
  /** Serve the dashboard on this port of 127.0.0.1. With 0, any free port. */
  readonly dashboardPort?: number;
  readonly listener?: RunListener;
  /** Stops the run, keeping every finished step. */
  readonly signal?: AbortSignal;
}

/** The folder that a scenario will run in: a new one, or the unfinished run of it that `out` names. */
export function prepareRun(playable: Playable, { inProcess, out }: LaunchOptions): StoredRun {
  const { filter, nodes } = playable.scenario;
  if (!inProcess && isCentral(filter.algorithm))
    throw new InputError(`${filter.algorithm} runs in one process only: add --in-process`);
  if (!inProcess && nodes.length > MOST_PROCESSES) {
    throw new InputError(
      `${nodes.length} nodes are more than the limit of ${MOST_PROCESSES} processes: add --in-process`,
    );
  }
  if (!inProcess && out !== undefined && existsSync(join(out, FILES.scenario))) {
    const earlier = new StoredRun(out);
    if (earlier.manifest.fingerprint === fingerprintOf(playable) && !obstacleToResuming(earlier)) return earlier;
  }
  return new StoredRun(createRunFolder(playable, out));
}

export async function playRun(run: StoredRun, options: LaunchOptions): Promise<Summary> {
  const { inProcess, logLevel = "info", dashboardPort, listener, signal } = options;
  if (inProcess)
    return serveRun(run, {
      mode: "in-process",
      dashboard: dashboardPort === undefined ? undefined : await loadDashboard(),
      logLevel,
      listener,
      signal,
      web: { host: "127.0.0.1", port: dashboardPort ?? 0 },
    });
  const entries = { clock: builtFile("clock.js"), node: builtFile("node.cjs") };
  return launchCluster(run, { entries, logLevel, dashboardPort, listener, signal });
}
