import { existsSync } from "node:fs";
import { join } from "node:path";
import { isCentral } from "@dackf/algorithms";
import { InputError, stateSize } from "@dackf/estimation";
import {
  checkForeignNodes,
  createRunFolder,
  expectSamePlugins,
  FILES,
  type ForeignNode,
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
import { builtFile } from "../paths.ts";
import { loadDashboard } from "./dashboard.ts";

/** A node process takes some 60 MB. */
const MOST_PROCESSES = 500;
/** Each has a connection to the clock, and a log file. */
const MOST_PACKED_NODES = 5000;
/** Every node is sent the model with all its changes, and keeps its own copy. */
const MOST_MODEL_NUMBERS = 500_000_000;

export interface PlayOptions {
  /** Run every node in this process. The results are the same, bit for bit. */
  readonly inProcess?: boolean;
  /** Pack the nodes into this many processes. Default: one for each node. */
  readonly processes?: number;
  /** The nodes that the user's own commands start. */
  readonly foreignNodes?: readonly ForeignNode[];
  /** The run folder. Default: a new one in `runs/`. */
  readonly out?: string;
  readonly logLevel?: LogLevel;
  /** Serve the dashboard on this port of 127.0.0.1. With 0, any free port. */
  readonly dashboardPort?: number;
  readonly listener?: RunListener;
  /** Stops the run, keeping every finished step. */
  readonly signal?: AbortSignal;
}

export function checkLaunch(
  scenario: Playable["scenario"],
  { inProcess, processes, foreignNodes = [] }: PlayOptions,
): void {
  const { filter, nodes, system } = scenario;
  expectSamePlugins(scenario);
  checkForeignNodes(foreignNodes, scenario);
  if (foreignNodes.length > 0 && isCentral(filter.algorithm))
    throw new InputError(`${filter.algorithm} is one filter in one process, and has no nodes for --node to start`);
  if (foreignNodes.length > 0 && inProcess) throw new InputError("choose --in-process or --node, not both");
  if (inProcess && processes !== undefined) throw new InputError("choose --in-process or --processes, not both");
  if (inProcess) return;
  if (isCentral(filter.algorithm))
    throw new InputError(`${filter.algorithm} runs in one process only: add --in-process`);
  if (processes !== undefined && !(Number.isInteger(processes) && processes >= 1))
    throw new InputError("processes must be a whole number, 1 or more");
  const count = Math.min((processes ?? nodes.length) + foreignNodes.length, nodes.length);
  if (count > MOST_PROCESSES)
    throw new InputError(
      `${count} processes are more than the limit of ${MOST_PROCESSES}: pack the nodes with --processes N, or add --in-process`,
    );
  if (nodes.length > MOST_PACKED_NODES)
    throw new InputError(
      `${nodes.length} nodes are more than a cluster's limit of ${MOST_PACKED_NODES}: use --in-process`,
    );
  // F, A, Q and P, with two numbers for each entry.
  if (nodes.length * system.dynamics.length * 8 * stateSize(system) ** 2 > MOST_MODEL_NUMBERS)
    throw new InputError(
      `the nodes' copies of the model and its changes are more than a cluster's limit of ${MOST_MODEL_NUMBERS.toLocaleString("en-US")} numbers: use --in-process`,
    );
}

/** The folder that a scenario will run in: a new one, or the unfinished run of it that `out` names. */
export function prepareRun(playable: Playable, options: PlayOptions): StoredRun {
  checkLaunch(playable.scenario, options);
  const { inProcess, out } = options;
  if (!inProcess && out !== undefined && existsSync(join(out, FILES.scenario))) {
    const earlier = new StoredRun(out);
    if (earlier.manifest.fingerprint === fingerprintOf(playable) && !obstacleToResuming(earlier)) return earlier;
  }
  return new StoredRun(createRunFolder(playable, out));
}

export async function playRun(run: StoredRun, options: PlayOptions): Promise<Summary> {
  const { inProcess, processes, foreignNodes, logLevel = "info", dashboardPort, listener, signal } = options;
  if (inProcess)
    return serveRun(run, {
      mode: "in-process",
      dashboard: dashboardPort === undefined ? undefined : await loadDashboard(),
      logLevel,
      listener,
      signal,
      web: { host: "127.0.0.1", port: dashboardPort ?? 0 },
    });
  const entries = { clock: builtFile("clock.cjs"), node: builtFile("node.cjs"), pack: builtFile("pack.cjs") };
  return launchCluster(run, { entries, processes, foreignNodes, logLevel, dashboardPort, listener, signal });
}
