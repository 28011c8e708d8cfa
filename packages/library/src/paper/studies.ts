import type { AlgorithmName } from "@dackf/algorithms";
import { type Outcome, runTrials, type TaskPool } from "@dackf/analysis";
import { range } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import type { Overrides } from "@dackf/topology";
import { openTopology } from "../open-topology.ts";
import { bundledTopology } from "../paths.ts";
import { withFilter } from "../with-filter.ts";

export interface SweepPoint {
  readonly value: number;
  readonly outcomes: readonly Outcome[];
}

export interface Studies {
  /** AR(2), against the state noise's noncircularity and against the sensors'. */
  readonly state: readonly SweepPoint[];
  readonly sensors: readonly SweepPoint[];
  readonly projectile: readonly Outcome[];
  /** The projectile, against the phase of the sensors' noise, in degrees. */
  readonly phase: readonly SweepPoint[];
}

const FOUR: readonly AlgorithmName[] = ["d-ckf", "d-ackf", "central-ckf", "central-ackf"];
const FIVE: readonly AlgorithmName[] = ["diffusion-kf", ...FOUR];

export async function bundled(
  name: "paper-ar2" | "paper-projectile" | "widely-linear",
  overrides: Overrides = {},
): Promise<Scenario> {
  return (await openTopology(bundledTopology(name), overrides)).scenario;
}

export async function runStudies(trials: number, pool: TaskPool): Promise<Studies> {
  const tenths = range(11).map((tenth) => tenth / 10);
  const sweep = (
    values: readonly number[],
    algorithms: readonly AlgorithmName[],
    load: (value: number) => Promise<Scenario>,
  ) => Promise.all(values.map(async (value) => ({ value, algorithms, scenario: await load(value) })));
  const sweeps = await Promise.all([
    sweep(tenths, FIVE, (eta) => bundled("paper-ar2", { "model.noise.noncircularity": eta })),
    sweep(tenths, FIVE, (eta) =>
      bundled("paper-ar2", { "model.noise.noncircularity": 0, "sensors.noncircularity": eta }),
    ),
    sweep(
      range(7).map((at) => 30 * at),
      FOUR,
      (degrees) => bundled("paper-projectile", { "sensors.phase": `${degrees}deg` }),
    ),
  ]);
  const contenders = sweeps
    .flat()
    .flatMap(({ scenario, algorithms }) =>
      algorithms.map((algorithm) => [{ scenario: withFilter(scenario, { algorithm }) }]),
    );
  const outcomes = await runTrials(contenders, trials, pool);
  const [state, sensors, phase] = sweeps.map((points) =>
    points.map(({ value, algorithms }) => ({ value, outcomes: outcomes.splice(0, algorithms.length) })),
  );
  return { state, sensors, phase, projectile: phase[phase.length - 1].outcomes };
}

export function outcomeOf(outcomes: readonly Outcome[], algorithm: AlgorithmName): Outcome {
  return outcomes.find(({ scenario }) => scenario.filter.algorithm === algorithm) as Outcome;
}

/** The exact MSE of the first component at the last step. */
export function finalMse(outcomes: readonly Outcome[], algorithm: AlgorithmName): number {
  return outcomeOf(outcomes, algorithm).theory?.at(-1)?.[0] ?? Number.NaN;
}
