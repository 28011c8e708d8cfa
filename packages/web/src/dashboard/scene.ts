import {
  neighbourhood,
  noiseDeviations,
  perChange,
  readingOffsets,
  scalarWeights,
  sensingTimelines,
} from "@dackf/estimation";
import { shortNumber } from "@dackf/formats";
import {
  type FaultScript,
  isJoining,
  largestNeighbourhood,
  type Scenario,
  type StepRecord,
  talkingNeighbours,
  trueComponents,
} from "@dackf/protocol";
import { parseLogLine } from "@dackf/runtime";
import * as z from "zod";
import { errorMeter } from "../error-meter.ts";
import { meanOf } from "../mean-of.ts";
import { RealnessWatch } from "../realness-watch.ts";
import type { Frame, LinkState, NodeDetail, NodeState, Pair, RealSample, Request } from "./messages.ts";
import { type SensorView, sensorView } from "./sensor-views.ts";

/** A scene needs only so many steps before the one that it shows. */
export const TRAIL_STEPS = 50;
const ERROR_STEPS = 10;
const MOST_NOTES = 6;
const BIAS_DEVIATIONS = 10;

const pairs = z.array(z.tuple([z.number(), z.number()]));
const storySchema = z.object({
  step: z.number(),
  // Not a record, which would drop a node whose id is __proto__.
  weights: z.custom<Record<string, number>>((value) => typeof value === "object" && value !== null),
  local: pairs.optional(),
  estimate: pairs,
  gatherMs: z.number(),
  diffuseMs: z.number(),
  notes: z.record(z.string(), z.unknown()).catch({}),
});

function shownNotes(notes: Record<string, unknown>): NodeDetail["notes"] {
  return Object.entries(notes)
    .slice(0, MOST_NOTES)
    .map(([name, value]) => [
      name,
      typeof value === "number" ? shortNumber(value) : JSON.stringify(value).slice(0, 300),
    ]);
}

function pairOf(dual: ArrayLike<number> | undefined, component: number): Pair | null {
  return dual ? [dual[2 * component], dual[2 * component + 1]] : null;
}

/** The truth, or else the mean estimate. */
function signalOf({ truth, estimates }: StepRecord, component: number, ofTruth: boolean): Pair | undefined {
  const live = (ofTruth ? [truth] : estimates).filter((dual) => dual !== undefined);
  const mean = (at: number) => meanOf(live.map((dual) => dual[2 * component + at]));
  return live.length > 0 ? [mean(0), mean(1)] : undefined;
}

/** The last few steps of a run, and how to draw the latest. */
export class Scene {
  private readonly recent: { readonly record: StepRecord; readonly errors: Float64Array[] }[] = [];
  private readonly meter: ReturnType<typeof errorMeter>;
  private readonly realness: RealnessWatch;
  private readonly offsets: number[];
  private readonly neighbours: number[][];
  private readonly viewsAt: (step: number) => Map<number, (SensorView | undefined)[]>;

  constructor(
    private readonly scenario: Scenario,
    private readonly trailSteps = TRAIL_STEPS,
  ) {
    this.meter = errorMeter(scenario);
    this.realness = new RealnessWatch(scenario);
    this.offsets = readingOffsets(scenario.system);
    this.neighbours = talkingNeighbours(scenario);
    this.viewsAt = perChange(sensingTimelines(scenario.system), () => new Map());
  }

  get last(): StepRecord | undefined {
    return this.recent.at(-1)?.record;
  }

  get records(): StepRecord[] {
    return this.recent.map(({ record }) => record);
  }

  add(record: StepRecord): void {
    this.realness.add(record.readings);
    if (this.recent.push({ record, errors: this.meter(record, record.estimates) }) > this.trailSteps)
      this.recent.shift();
  }

  /** `states` may be newer than the last step, as when a node is killed while the run is paused. */
  frame({ component, node }: Request, script: FaultScript, states: readonly NodeState[], usualError: number): Frame {
    const { last, scenario } = this;
    const step = last?.step ?? 0;
    const known = this.viewsAt(Math.max(1, step));
    const views =
      known.get(component) ??
      scenario.nodes.map((_, each) => sensorView(scenario.system, each, component, Math.max(1, step)));
    known.set(component, views);
    const sizes = views.flatMap((view) => view?.ellipse.long ?? []).sort((a, b) => a - b);
    const latest = this.recent.slice(-ERROR_STEPS).map(({ errors }) => errors[Math.min(component, errors.length - 1)]);
    const isAway = (each: number) => states[each] !== "live" && states[each] !== "joining";
    const isJudged = component < trueComponents(scenario);
    const hasTruth = isJudged && (last ? last.truth !== undefined : !scenario.recorded);
    return {
      step,
      states: states.map((state, each) => {
        const part = last?.pattern[each];
        return state === "live" && part && isJoining(part, step) ? "joining" : state;
      }),
      links: scenario.links.map(([a, b]) => this.linkState(a, b, script, isAway(a) || isAway(b))),
      loss: script.links.generalLoss,
      distrust: last?.distrust?.filter(([each]) => !isAway(each)) ?? [],
      measure: isJudged ? "error" : "innovation",
      hasTruth,
      errors: states.map((_, each) => {
        const mean = meanOf(latest.map((errors) => errors[each]));
        return isAway(each) || Number.isNaN(mean) ? null : Math.sqrt(mean);
      }),
      usualError,
      estimates: states.map((_, each) => pairOf(last?.estimates[each], component)),
      readings: views.map((view, each) => (last && view ? view.stateOf(last.readings, this.offsets[each]) : null)),
      trail: this.recent
        .map(({ record }) => signalOf(record, component, hasTruth))
        .filter((pair) => pair !== undefined),
      realSeries: this.realness.isReal ? this.realSeries(node, component, hasTruth) : undefined,
      ellipse: views[node]?.ellipse,
      usualNoise: sizes[sizes.length >> 1] ?? 0,
    };
  }

  private realSeries(node: number, component: number, hasTruth: boolean): RealSample[] {
    return this.recent.map(({ record }) => {
      const view = sensorView(this.scenario.system, node, component, record.step);
      return {
        step: record.step,
        signal: signalOf(record, component, hasTruth)?.[0] ?? null,
        estimate: pairOf(record.estimates[node], component)?.[0] ?? null,
        reading: view?.stateOf(record.readings, this.offsets[node])?.[0] ?? null,
      };
    });
  }

  private linkState(a: number, b: number, script: FaultScript, hasEndAway: boolean): LinkState {
    const impairment = script.links.impairment(a, b);
    if (impairment?.cutIn || impairment?.cutOut) return "cut";
    const [first, second] = [this.last?.pattern[a]?.heard[0], this.last?.pattern[b]?.heard[0]];
    if (hasEndAway || !first || !second || this.neighbours[a].length === 0) return "idle";
    return first.includes(b) && second.includes(a) ? "carrying" : "missing";
  }

  /** The figures are the node's own, from its log. If that has none, they are what the record implies. */
  detail({ node, component }: Request, script: FaultScript, lines: readonly string[]): NodeDetail {
    const entries = lines.flatMap((line) => parseLogLine(line) ?? []);
    const story = storySchema.safeParse(entries.findLast(({ event }) => event === "step")).data;
    const always = {
      node,
      sensorFault: script.sensors.faultOf(node)?.kind,
      bias: noiseDeviations(this.scenario.system, node, this.last?.step ?? 1).map((size) => BIAS_DEVIATIONS * size),
      log: entries.map(({ time, level, msg }) => ({ time, isWarning: level >= 40, text: msg.slice(0, 300) })),
    };
    if (!story)
      return {
        ...always,
        step: this.last?.step,
        weights: this.impliedWeights(node),
        estimate: pairOf(this.last?.estimates[node], component) ?? undefined,
      };
    const byId = new Map(Object.entries(story.weights));
    const weights = neighbourhood(node, this.neighbours[node]).flatMap((member) => {
      const weight = byId.get(this.scenario.nodes[member].id);
      return typeof weight === "number" ? [[member, weight] as const] : [];
    });
    return {
      ...always,
      ...story,
      weights,
      notes: shownNotes(story.notes),
      local: story.local?.[component],
      estimate: story.estimate[component],
    };
  }

  private impliedWeights(node: number): NodeDetail["weights"] {
    const { pattern = [], step = 0 } = this.last ?? {};
    const { weights: rule, rounds, shape } = this.scenario.filter;
    const part = pattern[node];
    const heard = part?.heard[rounds];
    if (!part || !heard || rule === "optimal" || shape) return [];
    if (isJoining(part, step)) return heard.map((member) => [member, 1 / heard.length]);
    const members = neighbourhood(node, heard);
    const counts = members.map((member) => (pattern[member]?.heard[0]?.length ?? 0) + 1);
    return scalarWeights(rule, counts, members.indexOf(node), largestNeighbourhood(this.neighbours)).map(
      (weight, at) => [members[at], weight],
    );
  }
}
