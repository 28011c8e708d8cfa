import { Diagnostician } from "@dackf/analysis";
import {
  addTraffic,
  describeFault,
  describeIncident,
  ErrorTally,
  type Fault,
  FaultScript,
  NO_TRAFFIC,
  PayloadTally,
  QuarantineTally,
  type Scenario,
  trueComponents,
} from "@dackf/protocol";
import { FOLDER_VERSION } from "./layout.ts";
import type { RunState, Summary } from "./schemas.ts";
import type { StoredStep } from "./stored-steps.ts";

const MOST_FAULTS_LISTED = 1000;
const MOST_FINDINGS_LISTED = 50;

/** The totals of a run so far. Its memory does not grow with the steps. */
export class RunTally {
  step = 0;
  elapsedMs = 0;
  traffic = NO_TRAFFIC;
  readonly confirmed: number[];
  readonly quarantines = new QuarantineTally();
  private readonly diagnostician: Diagnostician;
  private readonly errors: ErrorTally;
  private readonly payload: PayloadTally;
  private readonly ids: string[];
  private readonly script: FaultScript;
  private readonly faults: Summary["faults"] = [];
  private faultCount = 0;

  constructor(private readonly scenario: Scenario) {
    this.ids = scenario.nodes.map(({ id }) => id);
    this.confirmed = this.ids.map(() => 0);
    this.errors = new ErrorTally(this.ids.length, trueComponents(scenario));
    this.diagnostician = new Diagnostician(scenario);
    this.script = new FaultScript(scenario);
    this.payload = new PayloadTally(scenario, this.script);
  }

  add(stored: StoredStep): void {
    const { step, estimates } = stored;
    this.step = step;
    this.elapsedMs = stored.elapsedMs;
    this.traffic = addTraffic(this.traffic, stored.traffic);
    this.errors.add(stored);
    this.diagnostician.add(step, stored.readings);
    this.quarantines.add(stored);
    for (let node = 0; node < estimates.length; node++) if (estimates[node]) this.confirmed[node] = step;
    const list = (kind: string, describe: () => string) => {
      if (this.faultCount++ < MOST_FAULTS_LISTED) this.faults.push({ step, kind, description: describe() });
    };
    this.script.playUpTo(step, (change) => list(change.kind, () => describeFault(change, this.ids)));
    for (const incident of stored.incidents) list(incident.kind, () => describeIncident(incident, this.ids));
    this.payload.add(stored);
  }

  addFaults(faults: readonly Fault[]): void {
    this.script.add(faults);
  }

  summary(state: RunState, error?: string): Summary {
    const { name, seed, filter, steps: plannedSteps, truthSize } = this.scenario;
    const { findings, model } = this.diagnostician.diagnosis();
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
      ...(truthSize && { judgedSteps: this.errors.judgedSteps }),
      mse: this.errors.overall(),
      ...this.traffic,
      payloadBytes: this.payload.bytes,
      faultCount: this.faultCount,
      faults: [...this.faults],
      suspects: [...new Set(findings.map(({ node }) => node))],
      diagnosis: { findings: findings.slice(0, MOST_FINDINGS_LISTED), model },
      nodes: this.ids.map((id, node) => {
        const { steps, mse } = this.errors.of(node);
        return { id, steps, mse: mse && [...mse] };
      }),
    };
  }
}
