import { type Screen, screenFor } from "@dackf/algorithms";
import type { Finding } from "@dackf/analysis";
import {
  createFilter,
  type Filter,
  hasNonlinearSensors,
  hopsFrom,
  isNonlinear,
  neighbourLists,
  range,
  readingOffsets,
  SensorStack,
  sensorSize,
  subsystems,
} from "@dackf/estimation";
import { believedSystem, type Scenario } from "@dackf/protocol";
import { innovationScale } from "../error-meter.ts";
import { drawChart } from "../figures/chart.ts";
import type { Figure } from "../figures/figure.ts";
import type { ChartEvent } from "../figures/marks.ts";
import { COLOURS } from "../figures/palette.ts";
import { clipped } from "../words.ts";

const MOST_PEERS = 5;
/** Fewer ranges than this do not fix a position, so suspects must then make up the number. */
const LEAST_NONLINEAR_PEERS = 3;
const MOST_POINTS = 400;
const LEAST_MARGIN = 30;

/** Follows a suspect sensor and its nearest peers through a run, to draw each against a filter on those peers. */
export class SuspectTrace {
  /** The suspect comes first. */
  private readonly members: number[];
  private readonly starts: number[];
  private readonly offsets: number[];
  private readonly filter: Filter;
  private readonly screen?: Screen;
  private readonly window: { first: number; last: number; stride: number };
  private readonly samples: { step: number; residuals: Float64Array }[] = [];
  private stack?: SensorStack;

  constructor(
    private readonly scenario: Scenario,
    private readonly finding: Finding,
    suspects: readonly string[],
  ) {
    const { nodes, links, steps } = scenario;
    const system = believedSystem(scenario);
    const node = nodes.findIndex(({ id }) => id === finding.node);
    const hops = hopsFrom(node, neighbourLists(nodes.length, links)).map((count) => (count < 0 ? nodes.length : count));
    const others = range(nodes.length).filter((other) => other !== node && sensorSize(system, other) > 0);
    const sound = others.filter((other) => !suspects.includes(nodes[other].id));
    const leastPeers = hasNonlinearSensors(system) ? LEAST_NONLINEAR_PEERS : 1;
    this.members = [
      node,
      ...(sound.length >= leastPeers ? sound : others).sort((a, b) => hops[a] - hops[b]).slice(0, MOST_PEERS),
    ];
    const [subsystem, offsets] = [subsystems(system)(this.members), readingOffsets(system)];
    this.starts = this.members.map((member) => offsets[member]);
    this.offsets = readingOffsets(subsystem);
    this.filter = createFilter(subsystem);
    this.screen = screenFor({ system: subsystem, inReach: this.members }, this.filter);

    // A sample of the steps would miss the spikes, so a long stretch of them is shown around the worst.
    const { spikes } = finding;
    const isCut = spikes && finding.to - finding.from > MOST_POINTS / 2;
    const [from, to] = isCut ? [spikes.step - LEAST_MARGIN, spikes.step + LEAST_MARGIN] : [finding.from, finding.to];
    const margin = Math.max(LEAST_MARGIN, Math.ceil((to - from) / 3));
    const [first, last] = [Math.max(1, from - margin), Math.min(steps, to + margin)];
    this.window = { first, last, stride: Math.ceil((last - first + 1) / MOST_POINTS) };
  }

  add(step: number, all: Float64Array): void {
    const { filter, offsets, window } = this;
    if (step > window.last || !filter.isFinite()) return;
    const readings = new Float64Array(offsets[this.members.length]);
    for (const [at, start] of this.starts.entries())
      readings.set(all.subarray(start, start + offsets[at + 1] - offsets[at]), offsets[at]);
    filter.predict(step);
    this.screen?.begin("last step");
    (this.screen ?? filter).update(
      step,
      this.members.length > 1 ? readings.slice().fill(Number.NaN, 0, offsets[1]) : readings,
    );
    if (step < window.first || (step - window.first) % window.stride > 0) return;
    const source = filter.model.sensorAt(step, filter, readings);
    if (this.stack?.source !== source) this.stack = new SensorStack(source, offsets);
    this.samples.push({ step, residuals: this.stack.residuals(readings, filter.estimate, readings) });
  }

  /** Of the part of the suspect's reading that strays the most. */
  figure(name: string, events: readonly ChartEvent[], isReal: boolean): Figure {
    const { samples, offsets, members, window } = this;
    const idOf = (place: number) => this.scenario.nodes[members[place]].id;
    const squares = range(offsets[1]).map((row) =>
      samples.reduce((total, { residuals }) => total + (residuals[row] ** 2 || 0), 0),
    );
    const row = squares.indexOf(Math.max(...squares));
    const { system } = this.scenario;
    const scaleOf = innovationScale(this.scenario);
    const pointsOf = (place: number) => {
      const node = members[place];
      const own =
        offsets[place] + (isNonlinear(system, node) ? 0 : offsets[place] + row < offsets[place + 1] ? row : row % 2);
      return samples.map(({ step, residuals }) => ({ x: step, y: residuals[own] / Math.sqrt(scaleOf(node, step)) }));
    };
    const peers = range(members.length).slice(1);
    const part = [
      offsets[1] > 2 && `component ${(row >> 1) + 1}`,
      !isReal && !isNonlinear(system, members[0]) && `${row % 2 ? "imaginary" : "real"} part`,
    ];
    return drawChart({
      name,
      title: [`The sensor of node ${this.finding.node} against its neighbours`, ...part].filter(Boolean).join(", "),
      caption: `Each point is a reading less what a filter on ${peers.length > 0 ? "the other sensors shown" : "this sensor"} makes of it, so a sound sensor scatters around zero.${window.stride > 1 ? ` One step in ${window.stride} is drawn.` : ""}`,
      x: "step",
      y: `reading − implied reading${hasNonlinearSensors(system) ? " (deviations)" : ""}`,
      events: events.filter(({ step }) => step >= window.first && step <= window.last),
      series: [
        ...peers.map((place) => ({
          label: clipped(`the nearest other sensors: ${peers.map(idOf).join(", ")}`, 70),
          name: `node ${idOf(place)}`,
          colour: COLOURS.blue,
          symbol: "circle",
          isFaint: true,
          points: pointsOf(place),
        })),
        { label: `node ${idOf(0)}`, colour: COLOURS.vermilion, dash: "solid", symbol: "circle", points: pointsOf(0) },
      ],
    });
  }
}
