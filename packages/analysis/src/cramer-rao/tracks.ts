import { dualVector, range, simulatedWorld } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import type { Study, Track } from "../history.ts";

/** The true states over which information is averaged at one step. */
export interface TrueStates {
  readonly states: readonly Float64Array[];
  /** They were drawn from the model, so nothing has yet decided which sensors are within range of them. */
  readonly areDrawn: boolean;
}

/** For steps 1, 2, 3 and so on: the study's own track if it has one, and otherwise those of the first `count` trials. */
export function trueStates({ scenario, track }: Study, count: number): Iterable<TrueStates> {
  return track ? statesAlong(scenario, track) : statesOfTrials(scenario, range(count));
}

/** A ground truth may lack later components, and some steps. The target then stands where it was last seen. */
function* statesAlong({ system }: Scenario, track: Track): Generator<TrueStates> {
  const state = dualVector(system.initial.mean);
  state.set(track.find(Boolean) ?? []);
  for (const truth of track) {
    state.set(truth ?? []);
    yield { states: [state.slice()], areDrawn: false };
  }
}

export function* statesOfTrials({ system, seed, steps }: Scenario, trials: readonly number[]): Generator<TrueStates> {
  // The state has its own random numbers, so the other sensors' readings need not be drawn.
  const bare = { ...system, sensors: system.sensors.slice(0, 1), correlations: [], common: undefined };
  const worlds = trials.map((trial) => simulatedWorld(bare, seed, trial));
  for (let step = 1; step <= steps; step++)
    yield { states: worlds.map((world) => world.next().truth).filter((truth) => truth !== undefined), areDrawn: true };
}
