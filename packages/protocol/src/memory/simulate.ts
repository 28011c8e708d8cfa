import { isCentral } from "@dackf/algorithms";
import { type Recording, recordedWorld, simulatedWorld, type World } from "@dackf/estimation";
import { ClockMachine } from "../clock/clock-machine.ts";
import type { StepRecord } from "../record/step-record.ts";
import type { Scenario } from "../scenario.ts";
import { CentralNetwork } from "./central-network.ts";
import type { InProcessNetwork, NetworkObserver } from "./in-process-network.ts";
import { MemoryNetwork } from "./memory-network.ts";

export function worldOf(scenario: Scenario, recording?: Recording): World {
  return recording ? recordedWorld(recording) : simulatedWorld(scenario.system, scenario.seed);
}

export function inProcessNetwork(clock: ClockMachine, observer?: NetworkObserver): InProcessNetwork {
  return isCentral(clock.scenario.filter.algorithm)
    ? new CentralNetwork(clock, observer)
    : new MemoryNetwork(clock, observer);
}

/** Runs a scenario in this process, as fast as it goes, and gives each step as it ends. */
export function* simulateSteps(scenario: Scenario, world: World = worldOf(scenario)): Generator<StepRecord> {
  const network = inProcessNetwork(new ClockMachine(scenario, { run: "in-process", world, canSpawn: true }));
  while (network.clock.step <= scenario.steps) yield network.runStep();
}
