import { builtInSensor, readingOffsets, responseOf, type Sensor, valueAt } from "@dackf/estimation";
import { believedSystem, type NodeDescription, type Scenario, type StepRecord } from "@dackf/protocol";
import { type Locus, medianOf, type Pair, present, type Sighting } from "./geometry.ts";
import { layOut } from "./layout.ts";

/** Real sensors seldom all read in the same step, so a recording's reading stays on the map for so many. */
const RECORDED_STEPS_SHOWN = 3;

export function positionOf(state: ArrayLike<number> | undefined): Pair | undefined {
  return state && [state[0], state[1]];
}

/** Where the network as a whole puts the target. */
export function medianEstimate({ estimates }: Pick<StepRecord, "estimates">): Pair | undefined {
  return medianOf(present(estimates.map(positionOf)));
}

/** The nodes as they stand at first: each where its sensor does, if that has a place of its own. */
export function standingNodes({ nodes, system }: Scenario): NodeDescription[] {
  return nodes.map(({ id, position }, node) => ({
    id,
    position: system.sensors[node][0].value.nonlinear?.position ?? position,
  }));
}

export function standingPlaces(scenario: Scenario): Pair[] {
  return layOut({ nodes: standingNodes(scenario), links: scenario.links });
}

/** The nodes that a map can place only by their links. */
export function unplacedNodes(scenario: Scenario): number[] {
  return standingNodes(scenario).flatMap(({ position }, node) => (position ? [] : [node]));
}

function locusOf(sensor: Sensor, type: string, reading: number): Locus | undefined {
  if (type === "bearing") return { kind: type, radians: reading - sensor.offset.re[0] };
  const radius = builtInSensor(type) && responseOf(sensor)?.radiusOf(reading);
  return radius === undefined ? undefined : { kind: type === "range" ? type : "signal-strength", radius };
}

/** Each node's nonlinear sensor at the last of these steps. A reading is taken as the filters take it. */
export function sightingsOf(
  scenario: Scenario,
  recent: readonly Pick<StepRecord, "step" | "readings">[],
): (Sighting | undefined)[] {
  const step = recent.at(-1)?.step ?? 1;
  const shown = recent.slice(scenario.recorded ? -RECORDED_STEPS_SHOWN : -1);
  const offsets = readingOffsets(scenario.system);
  return scenario.system.sensors.map((timeline, node) => {
    const { nonlinear } = valueAt(timeline, step);
    if (!nonlinear) return undefined;
    const { type, position, height, maxRange } = nonlinear;
    const reading = shown.map(({ readings }) => readings[offsets[node]]).findLast((value) => !Number.isNaN(value));
    const believed = valueAt(believedSystem(scenario).sensors[node], step);
    return {
      type,
      place: position,
      reach: maxRange && Math.sqrt(Math.max(0, maxRange ** 2 - height ** 2)),
      reading,
      locus: reading === undefined ? undefined : locusOf(believed, type, reading),
    };
  });
}
