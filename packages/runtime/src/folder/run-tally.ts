import { stateSize } from "@dackf/estimation";
import {
  addTraffic,
  describeFault,
  describeIncident,
  ErrorTally,
  type Fault,
  NO_TRAFFIC,
  PayloadTally,
  type ResumePoint,
  type Scenario,
} from "@dackf/protocol";
import { FOLDER_VERSION } from "./layout.ts";
import type { RunState, Summary } from "./schemas.ts";
import type { StoredRun, StoredStep } from "./stored-run.ts";

const MOST_FAULTS_LISTED = 1000;

/** The totals of a run so far. Its memory does not grow with the steps. */
export class RunTally implements ResumePoint {
  step = 0;
  elapsedMs = 0;
  traffic = NO_TRAFFIC;
  readonly confirmed: number[];
  private readonly errors: ErrorTally;
  private readonly payload: PayloadTally;
  private readonly ids: string[];
  private readonly faults: Fault[];
  private readonly incidents: Summary["faults"] = [];
  private incidentCount = 0;

  constructor(private readonly scenario: Scenario) {
    this.ids = scenario.nodes.map(({ id }) => id);
    this.confirmed = this.ids.map(() => 0);
    this.errors = new ErrorTally(this.ids.length, stateSize(scenario.system));
    this.payload = new PayloadTally(scenario);
    this.faults = [...scenario.faults];
  }

  static of(run: StoredRun): RunTally {
    const tally = new RunTally(run.scenario);
    for (const step of run.steps()) tally.add(step);
    return tally;
  }

  add(stored: StoredStep): void {
    const { step, estimates } = stored;
    this.step = step;
    this.elapsedMs = stored.elapsedMs;
    this.traffic = addTraffic(this.traffic, stored.traffic);
    this.errors.add(stored);
    this.payload.add(stored);
    for (let node = 0; node < estimates.length; node++) if (estimates[node]) this.confirmed[node] = step;
    for (const incident of stored.incidents) {
      if (this.incidentCount++ < MOST_FAULTS_LISTED)
        this.incidents.push({ step, kind: incident.kind, description: describeIncident(incident, this.ids) });
    }
  }

  addFaults(faults: readonly Fault[]): void {
    for (const fault of faults) this.faults.push(fault);
    for (const fault of faults) this.payload.script.add(fault);
  }

  summary(state: RunState, error?: string): Summary {
    const { name, seed, filter, steps: plannedSteps } = this.scenario;
    const played = this.faults.filter(({ at }) => at <= this.step).sort((a, b) => a.at - b.at);
    const faults = played
      .slice(0, MOST_FAULTS_LISTED)
      .map((fault) => ({ step: fault.at, kind: fault.kind, description: describeFault(fault, this.ids) }));
    return {
      version: FOLDER_VERSION,
      name,
      algorithm: filter.algorithm,
      weights: filter.weights,
      seed,
      complete: state === "complete",
      state,
      error,
      steps: this.step,
      plannedSteps,
      stepsPerSecond: this.elapsedMs > 0 ? (1000 * this.step) / this.elapsedMs : 0,
      mse: this.errors.overall(),
      ...this.traffic,
      payloadBytes: this.payload.bytes,
      faultCount: played.length + this.incidentCount,
      faults: [...faults, ...this.incidents].sort((a, b) => a.step - b.step).slice(0, MOST_FAULTS_LISTED),
      nodes: this.ids.map((id, node) => {
        const { steps, mse } = this.errors.of(node);
        return { id, steps, mse: mse && [...mse] };
      }),
    };
  }
}
