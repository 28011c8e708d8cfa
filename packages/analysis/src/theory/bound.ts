// No algorithm can beat a Kalman filter on every reading that could have reached its node by then, one hop in each phase.

import {
  believedModel,
  byComponent,
  DualFilter,
  hopsFrom,
  keepReadings,
  partVariances,
  range,
  readingOffsets,
  stateSize,
} from "@dackf/estimation";
import { hasReported, lastPhaseOf, type Scenario, talkingNeighbours } from "@dackf/protocol";
import { hasChanceGaps, updateWork } from "../engine/step-work.ts";
import type { StepConditions } from "../history.ts";
import { meanOf } from "./theory-step.ts";

const MOST_WORK = 2e11;
/** Each node keeps its covariance at every step, and the joint noise of all the sensors. */
const MOST_NUMBERS = 5e7;

/** About how many steps a reading takes to cross the network. */
function depthOf(scenario: Scenario): number {
  const furthest = hopsFrom(0, talkingNeighbours(scenario)).reduce((most, hops) => Math.max(most, hops), 0);
  return 1 + Math.ceil((2 * furthest) / (lastPhaseOf(scenario.filter) + 1));
}

/** Why the bound cannot be worked out, if it cannot. */
export function obstacleToBound(scenario: Scenario): string | undefined {
  const { system, nodes, steps, faults } = scenario;
  const [n, width, depth] = [2 * stateSize(system), readingOffsets(system)[nodes.length], depthOf(scenario)];
  const newSets = hasChanceGaps(scenario) ? steps : Math.min(steps, 1 + depth * faults.length);
  const work =
    nodes.length * depth * (steps * (updateWork(n, width) + 20 * nodes.length) + newSets * updateWork(n, width, true));
  const numbers = nodes.length * (steps * (n * n + 16) + 2 * width * width + 4 * depth * n * width);
  return work > MOST_WORK || numbers > MOST_NUMBERS ? "it would take too long at this size" : undefined;
}

interface Listener {
  readonly filter: DualFilter;
  /** The square root of the covariance after each step, from step 0. */
  readonly roots: Float64Array[];
  /** For each sensor, the last step whose reading had reached the node when it last filtered. */
  filtered: Int32Array;
}

/** The least error that sound sensors allow, given who heard whom. Its nodes forget nothing, even when they restart. */
export class Bound {
  private readonly offsets: number[];
  private readonly listeners: Listener[];
  /** Each step's readings, of which only the gaps matter. */
  private readonly gaps: Float64Array[] = [];
  /** For each node and sensor, the last step whose reading can have arrived. All the earlier ones came with it. */
  private arrived: Int32Array[];

  constructor(private readonly scenario: Scenario) {
    const { system, nodes } = scenario;
    const model = believedModel(system, { widelyLinear: true, crossTerms: true });
    const patterns = 2 * depthOf(scenario);
    this.offsets = readingOffsets(system);
    this.arrived = nodes.map(() => new Int32Array(nodes.length));
    this.listeners = this.arrived.map((none) => {
      const filter = new DualFilter(model, patterns);
      return { filter, roots: [filter.uncertainty()], filtered: none.slice() };
    });
  }

  /** For each component, the mean over live nodes of the least MSE at the next step. */
  next({ pattern, readings }: StepConditions): readonly number[] | undefined {
    const gaps = readings.map((value) => value * 0);
    keepReadings(gaps, this.offsets, (node) => pattern[node]);
    const step = this.gaps.push(gaps);
    const lastPhase = lastPhaseOf(this.scenario.filter);
    pattern.forEach((part, node) => {
      if (part) this.arrived[node][node] = step;
    });
    for (let phase = 0; phase <= lastPhase; phase++) {
      const before = this.arrived;
      this.arrived = before.map((own, node) => {
        const senders = pattern[node]?.heard[phase] ?? [];
        return own.map((latest, sensor) =>
          senders.reduce((most, from) => Math.max(most, before[from][sensor]), latest),
        );
      });
    }
    const live = range(pattern.length).filter((node) => hasReported(pattern[node], lastPhase));
    const errors = live.map((node) => this.errorsOf(this.listeners[node], this.arrived[node]));
    return meanOf(errors);
  }

  /** Filters again from the earliest step of which the node has had news. */
  private errorsOf(listener: Listener, arrived: Int32Array): number[] {
    const { filter, roots, filtered } = listener;
    const unchanged = filtered.reduce(
      (least, last, sensor) => (last < arrived[sensor] ? Math.min(least, last) : least),
      roots.length - 1,
    );
    listener.filtered = arrived.slice();
    filter.resume(filter.estimate.fill(0), roots[unchanged]);
    for (let step = unchanged + 1; step <= this.gaps.length; step++) {
      const readings = keepReadings(this.gaps[step - 1].slice(), this.offsets, (sensor) => arrived[sensor] >= step);
      filter.predict(step);
      filter.update(step, readings);
      roots[step] = filter.uncertainty((length) => roots[step] ?? new Float64Array(length));
    }
    return byComponent(partVariances(filter.covariance()));
  }
}
