// A recording's ranges, bearings and signal strengths, against what the topology says of their sensors.
import {
  fieldOf,
  isNonlinear,
  noiseDeviations,
  type Recording,
  range,
  readingOffsets,
  responseOf,
  type System,
  valueAt,
} from "@dackf/estimation";
import { count, formatComplex, rounded } from "@dackf/formats";
import type { LoadContext } from "../context.ts";
import { fail } from "../files/source.ts";
import { isAngle } from "./bearings.ts";

const SAMPLED_STEPS = 500;
/** Each sensor is set against the next so many. */
const PARTNERS = 4;
/** Past two turns, an angle is not in radians, whatever its offset and noise. */
const MOST_RADIANS = 4 * Math.PI;
/** From further away, in times the sensors' spread, strengths could tell nothing of the direction. */
const FURTHEST_FIELDS = 100;

const typeOf = (system: System, node: number) => system.sensors[node][0].value.nonlinear?.type;

/** Refuses readings that the sensors cannot have given, and warns of those that no one target could. */
export function checkNonlinearReadings(
  context: LoadContext,
  system: System,
  ids: readonly string[],
  recording: Recording,
) {
  const nodes = range(ids.length).filter((node) => isNonlinear(system, node));
  if (nodes.length === 0) return;
  const offsets = readingOffsets(system);
  const [present, vast, totals] = [0, 1, 2].map(() => new Float64Array(ids.length));
  for (let step = 1; step <= recording.steps; step++) {
    const readings = recording.readingsAt(step);
    for (const node of nodes) {
      const [re, im] = [readings[offsets[node]], readings[offsets[node] + 1]];
      if (Number.isNaN(re)) continue;
      if (im !== 0)
        fail(
          context.source,
          ["observations"],
          `node ${ids[node]} reads ${formatComplex({ re, im })} at step ${step}, but its ${typeOf(system, node)} sensor gives a real number. Name its column with value`,
        );
      present[node]++;
      totals[node] += re;
      if (Math.abs(re) > MOST_RADIANS) vast[node]++;
    }
  }
  const inDegrees = nodes.find((node) => isAngle(system, node) && vast[node] > present[node] / 4);
  if (inDegrees !== undefined)
    context.warn(
      `the bearings of node ${ids[inDegrees]} look like degrees, and are read as radians. Set observations.angleUnit: degrees, and convention: compass if they go clockwise from north`,
    );
  for (const node of nodes.filter((each) => typeOf(system, each) === "signal-strength" && present[each] > 0)) {
    const usual = totals[node] / present[node];
    const distance = responseOf(valueAt(system.sensors[node], 1))?.radiusOf(usual) ?? 0;
    if (!(distance > FURTHEST_FIELDS * (fieldOf(system).radius || distance))) continue;
    context.warn(
      `node ${ids[node]} reads ${rounded(usual, 3)} on average, which puts the target ${count(rounded(distance, 2))} away, far beyond the sensors. Check its offset, which is what it reads at a distance of 1, and its scale`,
    );
    break;
  }
  if (nodes.some((node) => valueAt(system.sensors[node], 1).nonlinear?.maxRange))
    context.note("maxRange is ignored, since it only limits simulated sensors, and these readings are recorded");
  const ranging = nodes.filter((node) => typeOf(system, node) === "range");
  const clash = clashOfRanges(system, ranging, ids, recording);
  if (clash) context.warn(`${clash}. Check the sensors' positions, offset and scale, and that all are in one unit`);
}

/** Two circles about one target must meet. */
function clashOfRanges(system: System, nodes: readonly number[], ids: readonly string[], recording: Recording) {
  const offsets = readingOffsets(system);
  const stride = Math.ceil(recording.steps / SAMPLED_STEPS);
  const pairs = nodes.flatMap((a, at) =>
    nodes.slice(at + 1, at + 1 + PARTNERS).map((b) => ({ a, b, steps: 0, clashes: 0, example: "" })),
  );
  for (let step = 1; step <= recording.steps; step += stride) {
    const readings = recording.readingsAt(step);
    const circles = new Map(
      nodes.map((node) => {
        const sensor = valueAt(system.sensors[node], step);
        const radius = responseOf(sensor)?.radiusOf(readings[offsets[node]]);
        const deviation = noiseDeviations(system, node, step)[0] / Math.abs(sensor.nonlinear?.scale ?? 1);
        return [
          node,
          sensor.nonlinear && radius !== undefined ? { ...sensor.nonlinear, radius, deviation } : undefined,
        ];
      }),
    );
    for (const pair of pairs) {
      const [a, b] = [circles.get(pair.a), circles.get(pair.b)];
      if (!a || !b) continue;
      const apart = Math.hypot(a.position[0] - b.position[0], a.position[1] - b.position[1]);
      const gap = Math.max(Math.abs(a.radius - b.radius) - apart, apart - a.radius - b.radius);
      pair.steps++;
      if (gap <= 10 * (a.deviation + b.deviation) + 0.2 * apart) continue;
      pair.clashes++;
      pair.example ||= `nodes ${ids[pair.a]} and ${ids[pair.b]} stand ${rounded(apart, 3)} apart, so no target gives the ranges ${rounded(readings[offsets[pair.a]], 3)} and ${rounded(readings[offsets[pair.b]], 3)} that they read at step ${step}, and most of their readings are like that`;
    }
  }
  return pairs.find(({ steps, clashes }) => clashes > steps / 2)?.example;
}
