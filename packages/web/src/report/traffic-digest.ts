import { addTraffic, describeIncident, NO_TRAFFIC, PayloadTally, type Scenario } from "@dackf/protocol";
import type { StoredStep } from "@dackf/runtime";
import type { ChartEvent } from "../figures/marks.ts";
import { TimeSeries } from "./averages.ts";
import { faultEvents } from "./outcomes.ts";

const MOST_EVENTS = 5000;

/** A run's messages and faults, which are told alike whatever it estimates. */
export class TrafficDigest {
  readonly messages: TimeSeries;
  readonly undelivered: TimeSeries;
  readonly payload: PayloadTally;
  totals = NO_TRAFFIC;
  private readonly ids: readonly string[];
  private readonly noted: ChartEvent[];

  constructor(readonly scenario: Scenario) {
    this.ids = scenario.nodes.map(({ id }) => id);
    this.noted = faultEvents(scenario, MOST_EVENTS);
    this.payload = new PayloadTally(scenario);
    this.messages = new TimeSeries(scenario.steps);
    this.undelivered = new TimeSeries(scenario.steps);
  }

  get events(): ChartEvent[] {
    return this.noted.toSorted((a, b) => a.step - b.step);
  }

  add(stored: StoredStep): void {
    const { step, traffic, incidents } = stored;
    this.totals = addTraffic(this.totals, traffic);
    this.payload.add(stored);
    this.messages.add(step, traffic.messages);
    this.undelivered.add(step, traffic.lost + traffic.late);
    for (const incident of incidents)
      if (this.noted.length < 2 * MOST_EVENTS)
        this.noted.push({ step, description: describeIncident(incident, this.ids) });
  }
}
