import {
  type AlgorithmName,
  type AlgorithmShape,
  builtInNamed,
  cooperationOf,
  type Defences,
  type Options,
} from "@dackf/algorithms";
import {
  type Arithmetic,
  type DesignedWeights,
  type Linearisation,
  type Link,
  neighbourLists,
  range,
  type System,
  sensorSize,
  stateSize,
  type WeightRule,
  withinHops,
} from "@dackf/estimation";
import type { Fault } from "./fault.ts";

/** A checked topology in its longest form, as plain data. Nodes are referred to by their index in `nodes`. */
export interface Scenario {
  readonly name: string;
  readonly seed: number;
  readonly steps: number;
  readonly clock: ClockSettings;
  /** `system.sensors[k]` belongs to `nodes[k]`. */
  readonly system: System;
  /** What the filters believe, if that differs from `system`. Its sizes are the same. */
  readonly assumed?: System;
  /** What to call each component of the state in tables and figures. */
  readonly components: readonly ComponentLabel[];
  readonly nodes: readonly NodeDescription[];
  /** Each link once, the lower index first. */
  readonly links: readonly Link[];
  readonly filter: FilterSettings;
  /** Under `optimal` weights, those of each node. */
  readonly designedWeights?: readonly DesignedWeights[];
  /** In order of step. */
  readonly faults: readonly Fault[];
  /** True if the readings come from a recording. */
  readonly recorded: boolean;
  /** How many of the state's components, from the first, a recording's ground truth gives. Absent if it has none. */
  readonly truthSize?: number;
  /** A remark to show wherever results are shown, such as an assumption that they rest on. */
  readonly note?: string;
}

export interface ClockSettings {
  /** The least time from one tick to the next. */
  readonly intervalMs: number;
  /** How long a phase may last. */
  readonly deadlineMs: number;
  /** How long the clock waits for processes to start and link before it goes on without them. */
  readonly startTimeoutMs: number;
  /** How long nodes wait for a lost clock, and the clock for any node at all, before they exit. */
  readonly patienceMs: number;
}

export interface ComponentLabel {
  readonly name: string;
  readonly unit?: string;
}

export interface NodeDescription {
  readonly id: string;
  readonly position?: readonly [number, number];
  /** The node's own choice of form. It counts only while the network runs one of these two. */
  readonly algorithm?: "d-ackf" | "d-ackf-information";
}

export interface FilterSettings extends Defences {
  readonly algorithm: AlgorithmName;
  readonly weights: WeightRule;
  readonly rounds: number;
  readonly arithmetic: Arithmetic;
  /** Absent for the default, which is `extended`. */
  readonly linearise?: Linearisation;
  /** Those that replace the algorithm's defaults. */
  readonly options?: Options;
  /** Absent for the paper's algorithms, which have a phase for the readings and one for each round. */
  readonly shape?: AlgorithmShape;
}

export function believedSystem({ system, assumed }: Pick<Scenario, "system" | "assumed">): System {
  return assumed ?? system;
}

/** How many components, from the first, have a truth to be judged by. A recording's may have none at some steps. */
export function trueComponents({ recorded, truthSize = 0, system }: Scenario): number {
  return recorded ? truthSize : stateSize(system);
}

/** Phases count from 0. A step has at least one, even if its algorithm sends nothing. */
export function lastPhaseOf({ rounds, shape }: Pick<FilterSettings, "rounds" | "shape">): number {
  return shape ? Math.max(0, shape.phases - 1) : rounds;
}

/** How long the clock waits for a node's report: one deadline more than the node may wait for its neighbours. */
export function longestStepMs({ filter, clock }: Scenario): number {
  return (lastPhaseOf(filter) + 2) * clock.deadlineMs;
}

export function nodeAlgorithm({ filter, nodes }: Scenario, node: number): AlgorithmName {
  const mayChoose = filter.algorithm === "d-ackf" || filter.algorithm === "d-ackf-information";
  return (mayChoose && nodes[node].algorithm) || filter.algorithm;
}

/** Whom each node exchanges messages with. Under the central and local algorithms, that is nobody. */
export function talkingNeighbours({ filter, nodes, links }: Scenario): number[][] {
  return neighbourLists(nodes.length, cooperationOf(filter.algorithm) === "neighbours" ? links : []);
}

/** Whether any node may get the readings of two sensors, as `quarantine` needs. Only a plug-in knows whether it does. */
export function canCompareReadings(scenario: Scenario): boolean {
  const { filter, nodes, system } = scenario;
  if (builtInNamed(filter.algorithm)?.sharesNoReadings) return false;
  const hasTwo = (members: readonly number[]) => members.filter((node) => sensorSize(system, node) > 0).length > 1;
  if (cooperationOf(filter.algorithm) === "everyone") return hasTwo(range(nodes.length));
  const neighbours = talkingNeighbours(scenario);
  return nodes.some((_, node) => hasTwo(withinHops(node, neighbours, filter.shape?.reach ?? 1)));
}

export function largestNeighbourhood(neighbours: readonly (readonly number[])[]): number {
  return neighbours.reduce((largest, list) => Math.max(largest, list.length + 1), 1);
}
