import { isCentral } from "@dackf/algorithms";
import {
  believedModel,
  catchUp,
  DualFilter,
  neighbourhood,
  range,
  readingOffsets,
  readingRows,
  subsystems,
} from "@dackf/estimation";
import {
  believedSystem,
  hasReported,
  isJoining,
  type Participation,
  type Scenario,
  talkingNeighbours,
} from "@dackf/protocol";
import type { StepConditions } from "../history.ts";
import { linearAssumptions } from "./guard.ts";

/** One filter of the network, run only for its gains. A central algorithm has one in all. */
class GainFilter {
  /** The rows, among all readings, of those that it can hear. */
  readonly rows: number[];
  private readonly readings: Float64Array;
  private readonly prior: Float64Array;
  private kept: Float64Array;
  private known = 0;

  constructor(
    readonly filter: DualFilter,
    readonly members: readonly number[],
    private readonly offsets: readonly number[],
  ) {
    this.prior = filter.uncertainty();
    this.kept = this.prior;
    this.rows = members.flatMap((member) => readingRows(offsets, member));
    this.readings = new Float64Array(this.rows.length);
  }

  update(step: number, known: number, hears: (member: number) => boolean, all: Float64Array): void {
    if (known !== this.known) this.kept = this.prior;
    this.known = known;
    // The gains do not depend on the estimate.
    this.filter.resume(this.filter.estimate.fill(0), this.kept);
    let at = 0;
    for (const member of this.members) {
      const isHeard = hears(member);
      for (let row = this.offsets[member]; row < this.offsets[member + 1]; row++)
        this.readings[at++] = isHeard ? all[row] * 0 : Number.NaN;
    }
    catchUp(this.filter, known, step);
    this.filter.update(step, this.readings);
  }

  keep(step: number): void {
    this.kept = this.filter.uncertainty();
    this.known = step;
  }
}

/** Follows every filter's M through a fault history. Gains depend on who was heard, and never on the readings' values. */
export class NetworkGains {
  readonly filters: GainFilter[];
  readonly isCentral: boolean;

  constructor(private readonly scenario: Scenario) {
    const offsets = readingOffsets(scenario.system);
    const subsystem = subsystems(believedSystem(scenario));
    this.isCentral = isCentral(scenario.filter.algorithm);
    const groups = this.isCentral
      ? [range(scenario.nodes.length)]
      : talkingNeighbours(scenario).map((list, node) => neighbourhood(node, list));
    this.filters = groups.map((members, node) => {
      const model = believedModel(subsystem(members), linearAssumptions(scenario, node));
      return new GainFilter(new DualFilter(model), members, offsets);
    });
  }

  /** Runs the step's updates, and returns each filter's part in it. Their gains can be read until the next call. */
  advance(step: number, { pattern, readings }: StepConditions): readonly (Participation | undefined)[] {
    const { filters } = this;
    const { rounds } = this.scenario.filter;
    if (this.isCentral) {
      filters[0].update(step, step - 1, (member) => pattern[member] !== undefined, readings);
      filters[0].keep(step);
      return [{ known: step - 1, heard: range(rounds + 1).map(() => []) }];
    }
    pattern.forEach((part, node) => {
      if (part?.heard[0])
        filters[node].update(step, part.known, (member) => member === node || part.heard[0].includes(member), readings);
    });
    pattern.forEach((part, node) => {
      if (!hasReported(part, rounds)) return;
      const sources = isJoining(part, step)
        ? part.heard.findLast((heard, phase) => phase > 0 && heard.length > 0)
        : undefined;
      if (sources) {
        const all = sources.map((source) => filters[source].filter.covariance());
        const mean = all[0].map((_, at) => all.reduce((total, M) => total + M[at], 0) / all.length);
        filters[node].filter.adopt(filters[node].filter.estimate, mean);
      }
      filters[node].keep(step);
    });
    return pattern;
  }
}
