import { defenceNames } from "@dackf/algorithms";
import { connectedComponents, InputError, judgedSteps, neighbourLists, sensorSize, stateSize } from "@dackf/estimation";
import { figure, isComtrade, plural, recordExtension } from "@dackf/formats";
import { scriptedChanges } from "@dackf/protocol";
import { gridOf } from "@dackf/web/grid-of";
import { labelWithOptions } from "@dackf/web/labels";
import { loadAloud, overridesOf } from "../load.ts";
import type { OverrideFlags } from "../options.ts";
import { gridRows } from "../output/grid-rows.ts";
import { print, printJson, table } from "../output/text.ts";

export async function check(file: string, flags: OverrideFlags & { json?: boolean; encoding?: string }): Promise<void> {
  if (recordExtension(file) === "dat" || (await isComtrade(file))) {
    const [idle] = Object.keys(overridesOf(flags));
    if (idle) throw new InputError(`${file} is a COMTRADE record, and ${idle} is a topology's setting`);
    return (await import("./check-record.ts")).checkRecord(file, flags);
  }
  if (flags.encoding)
    throw new InputError("--encoding is for a COMTRADE record. In a topology, set observations.encoding");
  const { scenario, recording, warnings, notes } = await loadAloud(file, flags);
  const { name, steps, seed, filter, system, recorded, truthSize, clock } = scenario;
  const neighbours = neighbourLists(scenario.nodes.length, scenario.links);
  const degrees = neighbours.map((list) => list.length).sort((a, b) => a - b);
  const facts = {
    name,
    nodes: scenario.nodes.length,
    links: scenario.links.length,
    components: connectedComponents(neighbours).length,
    degree: {
      least: degrees[0],
      mean: (2 * scenario.links.length) / degrees.length,
      most: degrees[degrees.length - 1],
    },
    sensors: scenario.nodes.filter((_, node) => sensorSize(system, node) > 0).length,
    stateSize: stateSize(system),
    correlations: system.correlations.length,
    commonNoise: system.common !== undefined,
    faults: scriptedChanges(scenario).length,
    steps,
    seed,
    recorded,
    ...(recording && truthSize && { truthSize, judgedSteps: judgedSteps(recording, steps) }),
    assumed: scenario.assumed !== undefined,
    ...filter,
  };
  if (flags.json) return printJson({ ...facts, ids: scenario.nodes.map(({ id }) => id), warnings, notes });

  const types = system.sensors.flatMap(([{ value }], node) =>
    sensorSize(system, node) > 0 ? (value.nonlinear?.type ?? "linear") : [],
  );
  const typeCounts = [...new Set(types)].map((type) => `${types.filter((each) => each === type).length} ${type}`);
  const shared = [
    facts.correlations > 0 && plural(facts.correlations, "correlated pair"),
    facts.commonNoise && "a common source",
  ].filter(Boolean);
  const method = filter.shape
    ? `${labelWithOptions(filter)}, ${filter.shape.plugin ? "a plug-in " : ""}with ${plural(filter.shape.phases, "phase")}${filter.shape.reach > 1 ? ` and a reach of ${filter.shape.reach} hops` : ""}`
    : `${filter.algorithm}, ${filter.weights} weights, ${plural(filter.rounds, "round")}`;
  const names = scenario.components.map((label) => label.name);
  const grid = gridOf(scenario);
  const rows = [
    [
      "Network",
      `${plural(facts.nodes, "node")}, ${plural(facts.links, "link")}, ${facts.components === 1 ? "all connected" : `in ${facts.components} separate groups`}`,
    ],
    [
      "Neighbours",
      facts.degree.least === facts.degree.most
        ? `${facts.degree.most} for every node`
        : `${facts.degree.least} to ${facts.degree.most} for a node, ${figure(facts.degree.mean, 3)} on average`,
    ],
    ...(grid ? gridRows(scenario, grid) : []),
    ["State", names.join(", ")],
    facts.sensors < facts.nodes && ["Sensors", `${facts.sensors}; the other nodes only pass on what they hear`],
    types.some((type) => type !== "linear") && ["Sensor types", typeCounts.join(", ")],
    !(grid && recorded) && ["Sensor noise", shared.length > 0 ? shared.join(" and ") : "independent between nodes"],
    ["Readings", recorded ? "from a recording" : `drawn with seed ${seed}`],
    truthSize && [
      "Truth",
      `${names.slice(0, truthSize).join(", ")}, at ${facts.judgedSteps} of ${plural(steps, "step")}`,
    ],
    [
      "Filter",
      grid
        ? labelWithOptions(filter)
        : `${method}, ${filter.arithmetic} arithmetic${facts.assumed ? ", on the assumed model" : ""}`,
    ],
    defenceNames(filter).length > 0 && ["Defences", defenceNames(filter).join(" and ")],
    ["Steps", `${steps}, ${clock.intervalMs > 0 ? `one every ${clock.intervalMs} ms` : "as fast as the nodes go"}`],
    [grid ? "Failures" : "Faults", facts.faults > 0 ? String(facts.faults) : "none"],
  ].filter((row) => typeof row === "object");
  print(`${name} is valid.`, "", table(rows, [0, 1]));
}
