import { range, sensorSize } from "@dackf/estimation";
import { plural } from "@dackf/formats";
import type { Figure } from "../figures/figure.ts";
import { drawMap, type Layer, mapFrame } from "../figures/map.ts";
import { MOST_DRAWN, MOST_LABELLED } from "../figures/network.ts";
import { COLOURS } from "../figures/palette.ts";
import {
  type Box,
  boxAround,
  closeUpReach,
  drawnSensors,
  ELLIPSE_DEVIATIONS,
  type Ellipse,
  ellipseOf,
  ellipseOutline,
  holds,
  locusOutline,
  mapBox,
  type Pair,
  present,
  type Sighting,
} from "../map/geometry.ts";
import { medianEstimate, positionOf, sightingsOf, standingPlaces, unplacedNodes } from "../map/sightings.ts";
import { clipped, sensorName, sentences } from "../words.ts";
import type { RunDigest, ShownStep } from "./run-digest.ts";
import { rankedNodes, windowOf } from "./run-figures.ts";

const STYLES = new Map([
  ["range", { colour: COLOURS.orange, symbol: "circle", dash: "solid" as const }],
  ["bearing", { colour: COLOURS.green, symbol: "triangle", dash: "solid" as const }],
  ["signal-strength", { colour: COLOURS.purple, symbol: "diamond", dash: "dashed" as const }],
]);
/** Nodes that take up less of the map than this are a blot on it. */
const HUDDLED = 0.15;

/** A run under nonlinear sensors, drawn where it happened. Readings, estimates and the ellipse are of the last step drawn. */
export class RunMap {
  /** The nodes stand too close together for the map to tell them apart. */
  readonly isHuddled: boolean;
  private readonly ids: string[];
  private readonly last: ShownStep;
  private readonly sightings: (Sighting | undefined)[];
  private readonly places: Pair[];
  private readonly truth: (Pair | undefined)[];
  private readonly median: (Pair | undefined)[];
  private readonly estimates: (Pair | undefined)[];
  private readonly box: Box;
  /** The node with the middling error, of those that have an estimate. */
  private readonly typical: number;
  private readonly ellipse?: Ellipse;
  private readonly readings: ReturnType<typeof drawnSensors>;

  constructor(private readonly digest: RunDigest) {
    const { scenario, lastSteps } = digest;
    this.ids = scenario.nodes.map(({ id }) => id);
    this.last = lastSteps[lastSteps.length - 1];
    this.sightings = sightingsOf(scenario, lastSteps);
    this.places = standingPlaces(scenario).map((place, node) => this.sightings[node]?.place ?? place);
    this.truth = lastSteps.map(({ truth }) => positionOf(truth));
    this.median = lastSteps.map(medianEstimate);
    this.estimates = this.ids.map((_, node) => positionOf(this.last.estimates[node]));
    this.box = mapBox(this.places, this.truth, this.median);
    this.isHuddled = Math.max(...boxAround(this.places).reach) < HUDDLED * Math.max(...this.box.reach);
    const ranked = rankedNodes(digest).filter((node) => this.estimates[node]);
    this.typical = ranked[ranked.length >> 1] ?? Math.max(0, this.estimates.findIndex(Boolean));
    this.readings = drawnSensors(this.sightings, scenario.links, this.typical);
    const own = this.last.variances?.[this.typical];
    this.ellipse = own && ellipseOf(own[0], this.last.tilts?.[this.typical] ?? 0, own[1]);
  }

  figures(): Figure[] {
    const middle = this.target;
    return [this.whole(), ...(middle && this.estimates.some(Boolean) ? [this.closeUp(middle)] : [])];
  }

  private get target(): Pair | undefined {
    return this.truth.at(-1) ?? this.median.at(-1);
  }

  private whole(): Figure {
    const { scenario } = this.digest;
    const frame = mapFrame(this.box);
    const unplaced = unplacedNodes(scenario).length;
    const strays = present(this.median).filter((point) => !holds(frame.view, point)).length;
    const caption = sentences(
      `The map shows the nodes where they stand, and ${this.truth.some(Boolean) ? "the true track with " : ""}the median of their estimates${windowOf(this.digest)}.`,
      strays > 0 && `That median is off the map in ${plural(strays, "step")}.`,
      unplaced > 0 &&
        `The file gives no position for ${plural(unplaced, "node")}, so the links decide where to draw ${unplaced === 1 ? "it" : "them"}.`,
      `The readings and single estimates are of step ${this.last.step}.`,
      ...this.remarksOnReadings(),
    );
    return drawMap({ name: "map", title: "The map", caption }, frame, scenario.components[0].unit, [
      this.links(),
      ...this.loci(frame.view),
      ...this.tracks(),
      ...this.nodes(),
      ...this.latest(),
    ]);
  }

  private closeUp(middle: Pair): Figure {
    const reach = 1.3 * closeUpReach(middle, this.estimates, this.estimates[this.typical], this.ellipse) || 1;
    const frame = mapFrame({ middle, reach: [1.6 * reach, reach] });
    const beyond = present(this.estimates).filter((point) => !holds(frame.view, point)).length;
    const caption = sentences(
      "Each reading puts the target somewhere on its line.",
      this.ellipse &&
        `The ellipse reaches ${ELLIPSE_DEVIATIONS} standard deviations of the position, by the covariance that node ${this.ids[this.typical]} itself claims. Its error may be larger or smaller.`,
      beyond > 0 && `The frame leaves out ${plural(beyond, "estimate")}.`,
    );
    const title = `Close-up of the target at step ${this.last.step}`;
    return drawMap({ name: "close-up", title, caption }, frame, this.digest.scenario.components[0].unit, [
      ...this.loci(frame.view),
      ...this.tracks(frame.view),
      ...this.latest(),
    ]);
  }

  private remarksOnReadings(): string[] {
    const undrawn = new Set(this.sightings.flatMap((each) => (each && !STYLES.has(each.type) ? each.type : [])));
    return [
      ...(this.readings.isCrowded
        ? [`Only the readings of node ${this.ids[this.typical]} and its neighbours are drawn.`]
        : []),
      ...(undrawn.size > 0 ? [`A plug-in's readings are not drawn: ${[...undrawn].join(", ")}.`] : []),
    ];
  }

  private links(): Layer {
    const { links } = this.digest.scenario;
    const drawn = links.length <= MOST_DRAWN.links ? links : [];
    return {
      label: "link",
      colour: "#b5b5b5",
      dash: "solid",
      isFaint: true,
      points: drawn.flatMap(([a, b]) => [this.places[a], this.places[b], undefined]),
      nodes: drawn.flatMap(([a, b]) => [this.ids[a], this.ids[b], ""]),
    };
  }

  private nodes(): Layer[] {
    const { ids, last, sightings } = this;
    const distrusted = new Set(last.distrust?.map(([, sensor]) => sensor));
    const lookOf = (node: number) => {
      const type = sightings[node]?.type;
      if (!last.estimates[node]) return { label: "node away", colour: COLOURS.vermilion, symbol: "square" };
      if (distrusted.has(node)) return { label: "sensor in quarantine", colour: COLOURS.vermilion, symbol: "star" };
      if (sensorSize(this.digest.scenario.system, node) === 0)
        return { label: "no sensor", colour: COLOURS.grey, symbol: "square" };
      const { colour, symbol } = STYLES.get(type ?? "") ?? { colour: COLOURS.sky, symbol: type ? "wye" : "square" };
      return { label: `${clipped(sensorName(type ?? "linear"), 30)} sensor`, colour, symbol };
    };
    const looks = ids.map((_, node) => lookOf(node));
    return [...new Map(looks.map((look) => [look.label, look])).values()].map((look) => {
      const members = range(ids.length).filter((node) => looks[node].label === look.label);
      return {
        ...look,
        points: members.map((node) => this.places[node]),
        nodes: members.map((node) => ids[node]),
        isFaint: ids.length > MOST_LABELLED,
        isLabelled: ids.length <= MOST_LABELLED,
      };
    });
  }

  private loci(view: Box): Layer[] {
    return this.readings.drawn.flatMap((node) => {
      const sighting = this.sightings[node];
      const style = sighting && STYLES.get(sighting.type);
      if (!sighting?.locus || !style) return [];
      const points = locusOutline(sighting.place, sighting.locus, view, this.target);
      const { colour, dash } = style;
      return { label: sensorName(sighting.type), colour, dash, isFaint: true, points, nodes: this.ids[node] };
    });
  }

  /** For a close-up, only since the target last came into its view. */
  private tracks(view?: Box): Layer[] {
    const since = (track: readonly (Pair | undefined)[]) =>
      view
        ? track.slice(
            Math.max(
              0,
              track.findLastIndex((point) => !point || !holds(view, point)),
            ),
          )
        : track;
    return [
      { label: "truth", colour: COLOURS.black, dash: "solid", points: since(this.truth) },
      { label: "median estimate", colour: COLOURS.blue, dash: "solid", isFaint: true, points: since(this.median) },
    ];
  }

  private latest(): Layer[] {
    const { ellipse, estimates, ids, typical } = this;
    const own = estimates[typical];
    return [
      {
        label: `node ${clipped(ids[typical], 30)}'s own covariance (${ELLIPSE_DEVIATIONS}σ)`,
        colour: COLOURS.blue,
        dash: "dashed",
        points: own && ellipse ? ellipseOutline(own, ellipse) : [],
        nodes: ids[typical],
      },
      { label: "estimates", colour: COLOURS.blue, symbol: "circle", isFaint: true, points: estimates, nodes: ids },
      { label: "target", colour: COLOURS.black, symbol: "cross", points: [this.truth.at(-1)] },
    ];
  }
}
