import { neighbourLists, range, readingOffsets, sensorSize, subsystems } from "@dackf/estimation";
import { believedSystem, type Scenario } from "@dackf/protocol";
import type { Diagnosis, Finding, ModelFinding } from "./findings.ts";
import { GroupWatch } from "./group-watch.ts";
import { gravity, type SensorCase } from "./sensor-case.ts";

/** Up to this many complex readings are checked together. More are split, since a group's cost grows with its square. */
const MOST_IN_ONE_GROUP = 24;
const GROUP = { readings: 12, leastSensors: 4 };
/** The noise is understated if even the better sensors' variance is this many times what the model says. */
const UNDERSTATED = 1.5;
/** Where the model is in doubt, a sensor is named only if it is this many times further off than the others are. */
const GROSS = 6;

/** Finds the sensors of a run that look faulty, from its readings alone. Its memory does not grow with the steps. */
export class Diagnostician {
  private readonly groups: GroupWatch[];
  private steps = 0;

  constructor(private readonly scenario: Scenario) {
    const system = believedSystem(scenario);
    const [subsystem, offsets] = [subsystems(system), readingOffsets(system)];
    const startsOf = (members: readonly number[]) => members.map((node) => offsets[node]);
    // Under a model with code of its own, no H says what one sensor implies of another.
    this.groups = (system.own ? [] : groupsOf(scenario)).map(
      (members) => new GroupWatch(subsystem(members), members, startsOf(members)),
    );
  }

  /** Steps come in order, from 1. */
  add(step: number, readings: Float64Array): void {
    this.steps = step;
    for (const group of this.groups) group.add(step, readings);
  }

  diagnosis(): Diagnosis {
    const cases = this.groups.flatMap(({ cases }) => cases);
    const all = cases.flatMap((each) => each.findings());
    const usual = usualDeviations(cases, this.steps);
    const isGross = ({ kind, deviations }: Finding<number>) =>
      kind === "stuck" || deviations > (kind === "spiking" ? 2 : 1) * GROSS * (usual ?? 1);
    const mild = all.filter((finding) => !isGross(finding));
    const doubted = new Set(mild.map(({ node }) => node)).size;
    const isModelInDoubt = usual !== undefined || (doubted > 1 && doubted > cases.length / 2);
    const noise: ModelFinding = { kind: "noise", from: 1, to: this.steps, steps: this.steps, deviations: usual };

    const idOf = (node: number) => this.scenario.nodes[node].id;
    const findings = (isModelInDoubt ? all.filter(isGross) : all)
      .sort((a, b) => gravity(b) - gravity(a))
      .map(({ node, onlyPeer, ...rest }) => ({
        node: idOf(node),
        ...rest,
        ...(onlyPeer !== undefined && { onlyPeer: idOf(onlyPeer) }),
      }));
    return { findings, model: isModelInDoubt ? noise : this.dynamicsFinding() };
  }

  /** The middling one, if at least half of the groups have one. */
  private dynamicsFinding(): ModelFinding | undefined {
    const found = this.groups.flatMap(({ modelFinding }) => modelFinding ?? []).sort((a, b) => a.steps - b.steps);
    return 2 * found.length >= this.groups.length ? found[found.length >> 1] : undefined;
  }
}

/** How many times its stated noise a sensor of the better quarter shows, if that is surely too many. */
function usualDeviations(cases: readonly SensorCase[], steps: number): number | undefined {
  const checked = cases.map(({ level }) => level).filter((level) => level.steps >= Math.max(10, steps / 4));
  const level = checked.sort((a, b) => a.sum / a.mean - b.sum / b.mean)[(checked.length - 1) >> 2];
  if (checked.length < 2) return undefined;
  const variance = (level.sum / level.mean) ** 3;
  const isSure = level.sum - level.mean > 5 * Math.sqrt(level.variance);
  return isSure && variance > UNDERSTATED ? Math.sqrt(variance) : undefined;
}

/** Sensors that are near each other in the graph go together, since they are the likeliest to see the same things. */
function groupsOf({ system, nodes, links }: Scenario): number[][] {
  const sizeOf = (node: number) => sensorSize(system, node);
  const sensors = range(nodes.length).filter((node) => sizeOf(node) > 0);
  if (sensors.reduce((total, node) => total + sizeOf(node), 0) <= MOST_IN_ONE_GROUP) return [sensors];
  const groups: number[][] = [[]];
  let readings = 0;
  for (const node of depthFirst(neighbourLists(nodes.length, links))) {
    if (sizeOf(node) === 0) continue;
    if (readings >= GROUP.readings && groups[groups.length - 1].length >= GROUP.leastSensors) {
      groups.push([]);
      readings = 0;
    }
    groups[groups.length - 1].push(node);
    readings += sizeOf(node);
  }
  if (groups.length > 1 && groups[groups.length - 1].length < GROUP.leastSensors)
    groups.splice(-2, 2, groups.slice(-2).flat());
  return groups;
}

function depthFirst(neighbours: readonly (readonly number[])[]): Set<number> {
  const visited = new Set<number>();
  const waiting = range(neighbours.length).reverse();
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (visited.has(node)) continue;
    visited.add(node);
    for (const next of neighbours[node]) if (!visited.has(next)) waiting.push(next);
  }
  return visited;
}
