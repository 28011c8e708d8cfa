import { simulateInLockStep } from "@dackf/analysis";
import { InputError, RunError, readingOffsets } from "@dackf/estimation";
import { worldOf } from "@dackf/protocol";
import { loadPlugins } from "@dackf/runtime";
import { playRun, prepareRun } from "../launch/launch.ts";
import { openTopology } from "../open-topology.ts";
import { expectKeys, toReading, toVector } from "./convert.ts";
import { loaded, topologyOf } from "./loaded.ts";
import type { Algorithm, Complex, Vector } from "./types.ts";

/** A checked topology, ready to run. */
export interface Scenario {
  readonly name: string;
  readonly steps: number;
  readonly seed: number;
  readonly algorithm: Algorithm;
  readonly nodes: readonly string[];
  readonly links: readonly (readonly [string, string])[];
  /** What to look into, and what was read from other files. */
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

/**
 * Loads a topology: a file, the name of a bundled one, or an object with a file's keys.
 * `overrides` replace its values by key, such as `{ steps: 50, "filter.rounds": 2 }`.
 * Beside them, `plugins` lists the files of your own algorithms.
 */
export async function loadScenario(
  topology: string | object,
  { plugins, ...overrides }: { readonly plugins?: readonly string[]; readonly [key: string]: unknown } = {},
): Promise<Scenario> {
  await loadPlugins(plugins);
  const checked = await openTopology(topology, overrides);
  const { name, steps, seed, filter, nodes, links } = checked.scenario;
  const ids = nodes.map(({ id }) => id);
  const { warnings, notes } = checked;
  const scenario = Object.freeze({
    name,
    steps,
    seed,
    algorithm: filter.algorithm,
    nodes: ids,
    links: links.map(([a, b]) => [ids[a], ids[b]] as const),
    warnings,
    notes,
  });
  loaded.set(scenario, checked);
  return scenario;
}

export interface Step {
  /** Counted from 1. */
  readonly step: number;
  /** In a recording, the components that its ground truth gives, and absent at a step that has none. */
  readonly truth?: Vector;
  /** By id, for the nodes that took part. A missing component is null. */
  readonly readings: ReadonlyMap<string, (Complex | null)[]>;
  readonly estimates: ReadonlyMap<string, Vector>;
}

/** Runs a scenario in this process, as fast as it goes, and writes nothing. It gives the same bits as a cluster. */
export function* simulate(scenario: Scenario): Generator<Step, void> {
  const { scenario: inner, recording } = topologyOf(scenario);
  const offsets = readingOffsets(inner.system);
  for (const played of simulateInLockStep(inner, worldOf(inner, recording))) {
    const readings = new Map<string, (Complex | null)[]>();
    const estimates = new Map<string, Vector>();
    for (let node = 0; node < inner.nodes.length; node++) {
      const estimate = played.estimates[node];
      if (!estimate) continue;
      const { id } = inner.nodes[node];
      readings.set(id, toReading(played.readings, offsets[node], offsets[node + 1]));
      estimates.set(id, toVector(estimate));
    }
    const { step, truth } = played;
    yield truth ? { step, truth: toVector(truth), readings, estimates } : { step, readings, estimates };
  }
}

export interface LaunchOptions {
  /** The run folder. Default: a new one in `runs/`. */
  readonly out?: string;
  /** Run every node in this process, and not each in its own. */
  readonly inProcess?: boolean;
  /** Pack the nodes into this many processes, keeping neighbours together. */
  readonly processes?: number;
  /** By id, a shell command that starts that node in place of dackf's own. */
  readonly nodes?: Readonly<Record<string, string>>;
  readonly logLevel?: "trace" | "debug" | "info" | "warn" | "error" | "silent";
  /** Whether to write report.html. Default: true. */
  readonly report?: boolean;
  /** Serves the dashboard on any free port of 127.0.0.1, and gets its link. */
  readonly onDashboard?: (link: string) => void;
  /** Gets the last finished step, a few times a second. */
  readonly onProgress?: (step: number) => void;
  /** Stops the run, keeping every finished step. */
  readonly signal?: AbortSignal;
}

export interface RunResult {
  readonly folder: string;
  /** False if it was stopped. */
  readonly complete: boolean;
  readonly steps: number;
  /** The steps that have a truth. Only for a recording with a ground truth. */
  readonly judgedSteps?: number;
  /** For each component that has a truth, the mean of |truth − estimate|² over all nodes and judged steps. */
  readonly mse?: readonly number[];
  readonly nodes: readonly { readonly id: string; readonly steps: number; readonly mse?: readonly number[] }[];
  /** The ids of the sensors that look faulty, the gravest first. */
  readonly suspects: readonly string[];
  readonly diagnosis: {
    readonly findings: readonly {
      readonly node: string;
      readonly kind: "biased" | "stuck" | "spiking" | "noisy";
      readonly from: number;
      readonly to: number;
      /** How far its readings were from what the others predict, over how far they should be. */
      readonly deviations: number;
    }[];
    /** Present if the trouble is everywhere, so that the model is to blame. */
    readonly model?: { readonly kind: "dynamics" | "noise"; readonly from: number; readonly to: number };
  };
  /** The nodes that were started by a command, if any were. */
  readonly foreignNodes?: readonly { readonly id: string; readonly command: string }[];
}

/** Runs a scenario as `dackf run` does, and resolves once every process has ended. Throws a RunError if the run fails. */
export async function launch(scenario: Scenario, options: LaunchOptions = {}): Promise<RunResult> {
  expectKeys("the options", options, [
    "out",
    "inProcess",
    "processes",
    "nodes",
    "logLevel",
    "report",
    "onDashboard",
    "onProgress",
    "signal",
  ]);
  const { onDashboard, onProgress, report = true, nodes: commands = {} } = options;
  if (Object.prototype.toString.call(commands) !== "[object Object]")
    throw new InputError('nodes must be an object with a command for each id, such as { 3: "python3 node.py" }');
  const settings = {
    ...options,
    foreignNodes: Object.entries(commands).map(([id, command]) => ({ id, command })),
    dashboardPort: onDashboard && 0,
    listener: { dashboard: onDashboard, progress: onProgress },
  };
  const run = prepareRun(topologyOf(scenario), settings);
  const summary = await playRun(run, settings);
  const { complete, steps, mse, nodes, foreignNodes, error, suspects = [], diagnosis = { findings: [] } } = summary;
  if (error) throw new RunError(`${error}. What was finished is in ${run.folder}`);
  if (report) await (await import("../report-run.ts")).reportRun(run.reopened());
  return {
    folder: run.folder,
    complete,
    steps,
    ...(summary.judgedSteps !== undefined && { judgedSteps: summary.judgedSteps }),
    mse,
    nodes,
    suspects,
    diagnosis,
    ...(foreignNodes && { foreignNodes }),
  };
}
