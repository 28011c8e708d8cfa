import type { Arithmetic, DesignedWeights, Linearisation, System, WeightRule } from "@dackf/estimation";
import type { Defences } from "../defences.ts";
import type { Options } from "../interface.ts";
import type { AlgorithmName } from "../registry.ts";

/** All that one node is told before it runs. */
export interface Briefing extends Defences {
  readonly algorithm: AlgorithmName;
  /** The hash of the algorithm's plug-in. */
  readonly plugin?: string;
  readonly options?: Options;
  readonly phases: number;
  readonly rounds: number;
  readonly index: number;
  readonly id: string;
  readonly neighbours: readonly number[];
  readonly inReach: readonly number[];
  /** The neighbours of each node in reach. The paper's algorithms are not told. */
  readonly graph?: readonly (readonly number[])[];
  readonly reach?: number;
  readonly count: number;
  /** With one sensor for each node in reach. */
  readonly system: System;
  readonly arithmetic: Arithmetic;
  readonly linearise?: Linearisation;
  readonly weights: WeightRule;
  readonly designedWeights?: DesignedWeights;
  readonly largestNeighbourhood: number;
  readonly seed: number;
}
