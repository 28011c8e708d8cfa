import { EventEmitter } from "node:events";
import { InputError, RunError } from "@dackf/estimation";
import {
  ClockMachine,
  type ClockNote,
  type Fault,
  type Incident,
  type Scenario,
  type StepRecord,
  withFaults,
  worldOf,
} from "@dackf/protocol";
import { parseLiveFault } from "@dackf/topology/live-fault";
import type { Logger } from "pino";
import type { LogLevel } from "../defaults.ts";
import { clockLogPath, nodeLogPaths } from "../folder/layout.ts";
import type { FolderLock } from "../folder/lock.ts";
import { openRecording } from "../folder/recording-file.ts";
import type { ForeignNode, RunState, Summary } from "../folder/schemas.ts";
import type { StoredRun } from "../folder/stored-run.ts";
import type { StoredStep } from "../folder/stored-steps.ts";
import { type ClockLine, describeClockNote } from "../logs/clock-log.ts";
import { createLogger, immediateSink } from "../logs/logger.ts";
import { recentLines } from "../logs/recent-lines.ts";
import { ClusterDriver, type ClusterOptions } from "./cluster-driver.ts";
import type { Driver, DriverListener } from "./driver.ts";
import { InProcessDriver } from "./in-process-driver.ts";
import { Pacer } from "./pacer.ts";
import { RunStore } from "./run-store.ts";

export interface LiveRunOptions {
  /** Absent if the nodes run in this process. */
  readonly cluster?: ClusterOptions;
  /** For the summary. */
  readonly foreignNodes?: readonly ForeignNode[];
  readonly logLevel: LogLevel;
  /** In a container, the clock's log goes to standard output and not to the folder. */
  readonly logToStdout?: boolean;
}

interface LiveRunEvents {
  step: [StoredStep];
  /** A line of the clock's log, whatever the log level. */
  line: [ClockLine];
  fault: [Fault];
  incident: [Incident];
  end: [Summary];
}

const HOUSEKEEPING_MS = 1000;
const PROGRESS_LINE_MS = 10_000;

/** A run as it happens: it paces the steps, stores them, and takes requests from outside. */
export class LiveRun extends EventEmitter<LiveRunEvents> {
  /** With the faults that have been asked for so far. */
  scenario: Scenario;
  readonly clock: ClockMachine;
  readonly pacer: Pacer;
  readonly store: RunStore;
  readonly driver: Driver;
  private readonly logger: Logger;
  private readonly ids: string[];
  /** Absent in containers, whose logs go to standard output. */
  private readonly logPaths?: string[];
  private ending?: { state: RunState; reason: string };
  /** When the first tick would have been, had this clock run them all. */
  private originMs?: number;

  constructor(
    readonly stored: StoredRun,
    lock: FolderLock,
    { cluster, foreignNodes, logLevel, logToStdout }: LiveRunOptions,
  ) {
    super();
    const { scenario, folder, manifest, hasBegun } = stored;
    this.scenario = scenario;
    this.logPaths = logToStdout ? undefined : nodeLogPaths(folder, scenario.nodes);
    this.ids = scenario.nodes.map(({ id }) => id);
    this.pacer = new Pacer(scenario.clock.intervalMs);
    this.store = new RunStore(stored, lock, !cluster, foreignNodes);
    this.logger = createLogger(
      logLevel,
      immediateSink(logToStdout ? undefined : clockLogPath(folder), (error) => this.fail(error)),
    );
    const recording = scenario.recorded ? openRecording(stored.path("recording"), scenario) : undefined;
    const { step, confirmed } = this.store.tally;
    // It says nothing of steps that the folder has lost.
    const replacedAt = this.store.damage ? undefined : stored.live()?.replacedAt;
    this.clock = new ClockMachine(scenario, {
      run: manifest.run,
      world: worldOf(scenario, recording),
      canSpawn: !cluster || cluster.spawner !== undefined,
      resume: hasBegun ? { step, confirmed, replacedAt } : undefined,
    });
    const listener: DriverListener = {
      step: (record) => this.guarded(() => this.onStep(record)),
      replacing: (during) => this.guarded(() => this.store.markReplacement(during)),
      note: (note) => this.onNote(note),
      log: (line) => this.log(line),
    };
    this.driver = cluster
      ? new ClusterDriver(this.clock, manifest.run, cluster, listener)
      : new InProcessDriver(this.clock, folder, logLevel, listener);
  }

  /** Plays the run to its end, whatever that is. The driver must be open. */
  async play(): Promise<Summary> {
    const { scenario, clock, store } = this;
    const message = `${scenario.name}: ${this.ids.length} nodes, ${scenario.steps} steps of ${scenario.filter.algorithm}, in ${this.stored.folder}`;
    const fields = { run: this.stored.manifest.run, resumed: store.tally.step > 0 || undefined };
    this.log({ level: "info", event: "start", message, fields });
    if (store.damage) {
      const warning = `${store.damage.message}. The run goes on from step ${clock.step}, and any node that remembers later steps starts again with no memory`;
      this.log({ level: "warn", event: "warning", message: warning });
    }
    const timers = [
      setInterval(() => this.guarded(() => this.housekeep()), HOUSEKEEPING_MS * Math.ceil(this.ids.length / 1000)),
      setInterval(() => this.logProgress(), PROGRESS_LINE_MS),
    ];
    try {
      this.driver.start();
      while (clock.step <= scenario.steps && !this.ending) {
        await this.pacer.nextTurn();
        if (!this.ending) await this.driver.runStep();
      }
    } catch (error) {
      this.fail(error);
    } finally {
      for (const timer of timers) clearInterval(timer);
    }
    this.guarded(() => store.flush());
    this.guarded(() => this.driver.flush());

    const { state, reason } = this.ending ?? { state: "complete", reason: "the run is complete" };
    const failed = state === "failed" || state === "abandoned";
    try {
      const summary = store.finish(state, failed ? reason : undefined);
      this.log({ level: failed ? "error" : "info", event: "end", message: reason, fields: { step: summary.steps } });
      this.emit("end", summary);
      return summary;
    } finally {
      await this.driver.close({ failed, reason, linger: state === "complete" || state === "failed" });
    }
  }

  /** `stopped` is on purpose, and final. An `abandoned` run can be resumed. */
  stop(state: Exclude<RunState, "running" | "complete">, reason: string): void {
    this.ending ??= { state, reason };
    this.pacer.release();
    this.driver.interrupt();
  }

  /** Causes a fault, given as in a topology file, at the first step that it still can. */
  inject(request: object): Fault[] {
    const step = this.clock.nextFaultStep;
    if (this.ending || step > this.scenario.steps) throw new InputError("the run is over");
    const faults = parseLiveFault(request, step, this.scenario).flatMap((fault) =>
      "restart" in request && fault.at === step ? this.restarting(fault) : [fault],
    );
    // Stored first, so that a clock that resumes the run knows of it.
    this.guarded(() => {
      this.store.addFaults(faults);
      this.driver.addFaults(faults);
      this.scenario = withFaults(this.scenario, faults);
    });
    return faults;
  }

  /** What it takes to restart a node now. Throws if that would do nothing. */
  private restarting(fault: Fault): Fault[] {
    if (fault.kind !== "restart" || this.clock.script.isAboutToKill(fault.node, fault.at)) return [fault];
    const status = this.clock.statusOf(fault.node);
    const name = `node ${this.ids[fault.node]}`;
    if (status === "paused") throw new InputError(`${name} is paused, not dead: use resume`);
    if (status === "live" || status === "joining") throw new InputError(`${name} is running: kill it first`);
    if (!this.clock.canReplace(fault.node))
      throw new InputError(`${name} was stopped from outside: start or unpause its container`);
    return status === "suspected" ? [{ ...fault, kind: "kill" }, fault] : [fault];
  }

  /** A node's last log lines. */
  recentLog(node: number): readonly string[] {
    if (!this.logPaths) return this.driver.forwardedLog?.(node) ?? [];
    this.guarded(() => this.driver.flush());
    return recentLines(this.logPaths[node]);
  }

  log(line: ClockLine): void {
    this.logger[line.level]({ event: line.event, ...line.fields }, line.message);
    this.emit("line", line);
  }

  private onStep(record: StepRecord): void {
    if (this.ending) return;
    const step = { ...record, elapsedMs: Math.round(1000 * (performance.now() - (this.originMs ?? 0))) / 1000 };
    this.store.addStep(step);
    this.emit("step", step);
  }

  private onNote(note: ClockNote): void {
    if (note.event === "tick") {
      const nowMs = performance.now();
      this.pacer.ticked(nowMs);
      this.originMs ??= nowMs - this.store.tally.elapsedMs;
      if (!this.logger.isLevelEnabled("debug")) return;
    }
    if (note.event === "fault") this.emit("fault", note.fault);
    if (note.event === "incident") this.emit("incident", note.incident);
    this.log(describeClockNote(note, this.ids, this.scenario.clock.patienceMs));
  }

  private housekeep(): void {
    this.driver.flush();
    this.store.refreshSummary();
  }

  private logProgress(): void {
    const { step, confirmed } = this.store.tally;
    if (step === 0) return;
    const live = confirmed.filter((last) => last === step).length;
    this.log({
      level: "info",
      event: "progress",
      message: `step ${step} of ${this.scenario.steps}, with ${live} of ${this.ids.length} nodes`,
      fields: { step },
    });
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    if (!(error instanceof RunError)) throw error;
    this.stop("failed", error.message);
  }
}
