import { mkdirSync } from "node:fs";
import { RunError } from "@dackf/estimation";
import type { Fault } from "@dackf/protocol";
import type { Damage } from "../folder/damage.ts";
import type { FolderLock } from "../folder/lock.ts";
import { RunTally } from "../folder/run-tally.ts";
import { RunWriter } from "../folder/run-writer.ts";
import type { ForeignNode, Live, RunState, Summary } from "../folder/schemas.ts";
import type { StoredRun } from "../folder/stored-run.ts";
import type { StoredStep } from "../folder/stored-steps.ts";
import { discard, writeWhole } from "../folder/writing.ts";
import { writeFailure } from "../write-failure.ts";

const MAX_PENDING_BYTES = 2 ** 20;

/** All that the clock keeps on disk. */
export class RunStore {
  tally: RunTally;
  /** A file that had lost its end. The steps from there on have been taken out of the others. */
  readonly damage?: Damage;
  private readonly writer: RunWriter;
  private readonly foreignNodes: ForeignNode[];
  private live?: Live;
  private hasLostSteps = false;

  /** A cluster stores each step before the next begins, so that a new clock can resume it. One process can batch them. */
  constructor(
    private readonly run: StoredRun,
    private readonly lock: FolderLock,
    private readonly batches: boolean,
    foreignNodes: readonly ForeignNode[] = [],
  ) {
    const earlier = run.foreignNodes();
    const isNew = ({ id, command }: ForeignNode) => !earlier.some((old) => old.id === id && old.command === command);
    this.foreignNodes = [...earlier, ...foreignNodes.filter(isNew)];
    this.tally = new RunTally(run.scenario);
    this.damage = run.survey((step) => this.tally.add(step)).damage;
    // Sound steps may follow damage of any other kind, and going on would destroy them.
    if (this.damage && !this.damage.isCutShort) throw this.damage;
    lock.confirm();
    try {
      mkdirSync(run.path("logs"), { recursive: true });
    } catch (error) {
      throw writeFailure(run.path("logs"), error);
    }
    this.writer = new RunWriter(run, this.tally.step);
    // Set aside now, so that there is room to say why the run ended if the disk fills up.
    writeWhole(run.path("reserve"), new Uint8Array(2 ** 16 + 2 * this.writeSummary(this.summary("running"))));
  }

  announce(live: Live): void {
    this.lock.confirm();
    this.live = live;
    writeWhole(this.run.path("live"), JSON.stringify(live), { mode: 0o600 });
  }

  markReplacement(step: number): void {
    if (this.live) this.announce({ ...this.live, replacedAt: step });
  }

  addStep(step: StoredStep): void {
    this.writer.addStep(step);
    this.tally.add(step);
    if (!this.batches || this.writer.pendingBytes > MAX_PENDING_BYTES) this.flush();
  }

  addFaults(faults: readonly Fault[]): void {
    this.writer.addFaults(faults);
    this.tally.addFaults(faults);
    this.flush();
  }

  flush(): void {
    this.lock.confirm();
    try {
      this.writer.flush();
    } catch (error) {
      this.hasLostSteps = true;
      throw error;
    }
  }

  /** Brings the summary up to date, for those who look while the run goes on, or after a kill. */
  refreshSummary(): void {
    this.flush();
    try {
      this.writeSummary(this.summary("running"));
    } catch (error) {
      // No step is lost with it, and it is tried again in a second.
      if (!(error instanceof RunError)) throw error;
    }
  }

  finish(state: RunState, error?: string): Summary {
    const { run } = this;
    this.writer.close();
    this.lock.confirm();
    discard(run.path("reserve"));
    if (this.hasLostSteps) {
      const stored = run.reopened();
      this.tally = new RunTally(stored.scenario);
      stored.survey((step) => this.tally.add(step));
    }
    const summary = this.summary(state, error);
    this.writeSummary(summary);
    discard(run.path("live"));
    if (state === "complete" || state === "stopped") discard(run.path("recording"));
    return summary;
  }

  private summary(state: RunState, error?: string): Summary {
    const { foreignNodes } = this;
    return { ...this.tally.summary(state, error), ...(foreignNodes.length > 0 && { foreignNodes }) };
  }

  private writeSummary(summary: Summary): number {
    const text = `${JSON.stringify(summary, null, 2)}\n`;
    writeWhole(this.run.path("summary"), text);
    return text.length;
  }
}
