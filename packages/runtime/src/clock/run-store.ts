import { rmSync } from "node:fs";
import type { Fault } from "@dackf/protocol";
import { writeWhole } from "../folder/files.ts";
import { RunTally } from "../folder/run-tally.ts";
import { RunWriter } from "../folder/run-writer.ts";
import type { Live, RunState, Summary } from "../folder/schemas.ts";
import type { StoredRun, StoredStep } from "../folder/stored-run.ts";

const MAX_PENDING_CHARACTERS = 2 ** 20;

/** All that the clock keeps on disk. */
export class RunStore {
  tally: RunTally;
  private readonly writer: RunWriter;
  private hasLostSteps = false;

  /** A cluster stores each step before the next begins, so that a new clock can resume it. One process can batch them. */
  constructor(
    private readonly run: StoredRun,
    private readonly batches: boolean,
  ) {
    this.tally = RunTally.of(run);
    this.writer = new RunWriter(run, this.tally.step);
    // Set aside now, so that there is room to say why the run ended if the disk fills up.
    writeWhole(run.path("reserve"), new Uint8Array(2 ** 16 + 2 * this.writeSummary(this.tally.summary("running"))));
  }

  announce(live: Live): void {
    writeWhole(this.run.path("live"), JSON.stringify(live), 0o600);
  }

  addStep(step: StoredStep): void {
    this.writer.addStep(step);
    this.tally.add(step);
    if (!this.batches || this.writer.pendingCharacters > MAX_PENDING_CHARACTERS) this.flush();
  }

  addFaults(faults: readonly Fault[]): void {
    this.writer.addFaults(faults);
    this.tally.addFaults(faults);
    this.flush();
  }

  flush(): void {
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
    this.writeSummary(this.tally.summary("running"));
  }

  finish(state: RunState, error?: string): Summary {
    const { run } = this;
    this.writer.close();
    rmSync(run.path("reserve"), { force: true });
    if (this.hasLostSteps) this.tally = RunTally.of(run);
    const summary = this.tally.summary(state, error);
    this.writeSummary(summary);
    rmSync(run.path("live"), { force: true });
    if (state === "complete" || state === "stopped") rmSync(run.path("recording"), { force: true });
    return summary;
  }

  private writeSummary(summary: Summary): number {
    const text = `${JSON.stringify(summary, null, 2)}\n`;
    writeWhole(this.run.path("summary"), text);
    return text.length;
  }
}
