// Under nonlinear sensors, each node is judged by the Cramér–Rao bound on the readings that can have reached it.
import {
  connectedComponents,
  hopsFrom,
  keepReadings,
  neighbourLists,
  range,
  readingOffsets,
  stateSize,
} from "@dackf/estimation";
import { lastPhaseOf } from "@dackf/protocol";
import { afterStart, judgedOf, trackCount } from "../cramer-rao/central-bound.ts";
import { type Information, noInformation, type SensorGroup, sensorGroups } from "../cramer-rao/information.ts";
import { BoundRecursion } from "../cramer-rao/recursion.ts";
import { type TrueStates, trueStates } from "../cramer-rao/tracks.ts";
import { updateWork } from "../engine/step-work.ts";
import { ScriptedHistory, type Study } from "../history.ts";
import type { Settling } from "../theory/steady-state.ts";
import { meanOf } from "../theory/theory-step.ts";
import { type Alteration, neighboursAfter } from "./alterations.ts";
import { observabilityTest } from "./observability.ts";
import { rankAlterations, refuseIfTooMany, type WeakPoints } from "./weak-points.ts";

/** The bound is averaged over this many steps, evenly spread, since each needs the last few filtered again at every node. */
const SAMPLED_STEPS = 50;
/** With shared noise, each set of sensors needs a mean of its own. */
const TRACKS_UNDER_SHARED_NOISE = 32;
/** Steps times tracks and nodes: a state or an information is held for each. */
const MOST_HELD = 2e6;

type InformationAt = (step: number) => Information;

/** Ranks nodes and links by what their loss adds to one component's bound. The file's own faults are left out. */
export async function findWeakPointsByBound(
  study: Study,
  component: number,
  onProgress?: (share: number) => void,
): Promise<WeakPoints & { readonly tracks: number }> {
  const scenario = { ...study.scenario, faults: [] };
  const { system, steps, nodes } = scenario;
  const shared = sensorGroups(system).filter(({ members }) => members.length > 1);
  const affordable = shared.length > 0 ? TRACKS_UNDER_SHARED_NOISE : Math.floor(MOST_HELD / steps / 2);
  const tracks = Math.min(trackCount(study), Math.max(TRACKS_UNDER_SHARED_NOISE, affordable));
  const work = steps * (tracks + nodes.length) > MOST_HELD ? Number.POSITIVE_INFINITY : workOf(study, shared, tracks);
  refuseIfTooMany(scenario, work);
  const bounds = new DelayedBounds({ ...study, scenario }, tracks);
  const found = await rankAlterations(scenario, component, {
    work,
    canObserve: observabilityTest(scenario, bounds.states[steps - 1].states[0]),
    settleAll: async (alterations) =>
      alterations.map((alteration, at) => {
        onProgress?.(at / alterations.length);
        return bounds.under(alteration);
      }),
  });
  return { ...found, tracks };
}

/** Of one alteration. Most of the sets of sensors that it needs have come up before. */
function workOf({ scenario }: Study, shared: readonly SensorGroup[], tracks: number): number {
  const { system, steps, nodes, links, filter } = scenario;
  const n = 2 * stateSize(system);
  const furthest = Math.max(...hopsFrom(0, neighbourLists(nodes.length, links)));
  const updates =
    steps + Math.min(steps, SAMPLED_STEPS) * nodes.length * Math.ceil(furthest / (lastPhaseOf(filter) + 1));
  const meanWork = tracks * shared.reduce((total, { work }) => total + work, 0);
  return updates * (3 * updateWork(n, n) + 5 * nodes.length * n * n + meanWork / 4);
}

class DelayedBounds {
  readonly states: readonly TrueStates[];
  private readonly gaps: readonly Float64Array[];
  private readonly groups: readonly SensorGroup[];
  private readonly sampled: readonly number[];
  /** The mean information of some of a group's sensors, by their indices. */
  private readonly known = new Map<string, InformationAt>();

  constructor(
    private readonly study: Study,
    tracks: number,
  ) {
    const history = new ScriptedHistory(study);
    this.states = [...trueStates(study, tracks)];
    this.gaps = this.states.map(() => history.next().readings);
    this.groups = sensorGroups(study.scenario.system);
    const steps = afterStart(
      judgedOf(
        study,
        this.states.map((_, at) => at + 1),
      ),
    );
    const count = Math.min(SAMPLED_STEPS, steps.length);
    this.sampled = range(count).map((at) => steps[Math.floor(((at + 0.5) * steps.length) / count)]);
  }

  under(alteration: Alteration): Settling {
    const { scenario } = this.study;
    const neighbours = neighboursAfter(scenario, alteration);
    const nodes: Settling["nodes"][number][] = scenario.nodes.map(() => undefined);
    for (const members of connectedComponents(neighbours)) {
      if (alteration.kind === "node" && members.includes(alteration.node)) continue;
      const recursion = new BoundRecursion(scenario.system);
      const everything = this.informationOf(new Set(members));
      const complete = [recursion.factor.slice()];
      for (let step = 1; step <= scenario.steps; step++) {
        recursion.advance(step, everything(step));
        complete.push(recursion.factor.slice());
      }
      for (const node of members) nodes[node] = this.boundAt(hopsFrom(node, neighbours), recursion, complete);
    }
    return { kind: "averaged", step: scenario.steps, mse: meanOf(nodes), nodes };
  }

  /** A reading from h hops away is ⌈h / phases⌉ − 1 steps late. `complete` is the recursion after each step, with every reading. */
  private boundAt(hops: Int32Array, recursion: BoundRecursion, complete: readonly Float64Array[]) {
    const phases = lastPhaseOf(this.study.scenario.filter) + 1;
    const byAge = range(Math.max(0, Math.ceil(Math.max(...hops) / phases) - 1)).map((age) =>
      this.informationOf(new Set(range(hops.length).filter((at) => hops[at] >= 0 && hops[at] <= (age + 1) * phases))),
    );
    return meanOf(
      this.sampled.map((now) => {
        const lastComplete = Math.max(0, now - byAge.length);
        recursion.factor.set(complete[lastComplete]);
        for (let step = lastComplete + 1; step <= now; step++) recursion.advance(step, byAge[now - step](step));
        return recursion.errors().mse;
      }),
    );
  }

  /** Each result lasts until the next. */
  private informationOf(sensors: ReadonlySet<number>): InformationAt {
    const parts = this.groups.flatMap((group) => {
      const heard = group.members.filter((sensor) => sensors.has(sensor));
      return heard.length > 0 ? this.meanOfPart(group, heard) : [];
    });
    const total = noInformation(this.study.scenario.system);
    return (step) => {
      total.fill(0);
      for (const part of parts) {
        const information = part(step);
        for (let at = 0; at < total.length; at++) total[at] += information[at];
      }
      return total;
    };
  }

  private meanOfPart(group: SensorGroup, heard: readonly number[]): InformationAt {
    const known = this.known.get(heard.join());
    if (known) return known;
    const { system } = this.study.scenario;
    const offsets = readingOffsets(system);
    const unheard = new Set(group.members.filter((sensor) => !heard.includes(sensor)));
    const compute = (step: number) => {
      const gaps = keepReadings(this.gaps[step - 1].slice(), offsets, (sensor) => !unheard.has(sensor));
      return group.addMean(noInformation(system), step, this.states[step - 1], gaps);
    };
    const means: Information[] = [];
    const meanAt = (step: number) => (means[step] ??= compute(step));
    this.known.set(heard.join(), meanAt);
    return meanAt;
  }
}
