import { keepReadings, RunError, readingOffsets, type World } from "@dackf/estimation";
import { type Scenario, ScriptedPatterns, type StepRecord, worldOf } from "@dackf/protocol";
import { type LockStepEngine, lockStepEngine } from "./lock-step.ts";

export type SimulatedStep = Omit<StepRecord, "traffic" | "incidents">;

/** Plays the world and the script to the engine. A step in which every node is dead has no estimates. */
export function* playScript(
  scenario: Scenario,
  world: World,
  engine: LockStepEngine,
  patterns = new ScriptedPatterns(scenario),
): Generator<SimulatedStep> {
  const offsets = readingOffsets(scenario.system);
  for (let step = 1; step <= scenario.steps; step++) {
    const pattern = patterns.next();
    const { truth, readings } = world.next();
    patterns.script.sensors.distort(step, readings);
    keepReadings(readings, offsets, (node) => pattern[node]);
    yield { step, truth, readings, pattern, estimates: engine({ step, readings, pattern }) };
  }
}

/** A run with no machines, as fast as it goes. Like a cluster, it fails once every node is dead for good. */
export function* simulateInLockStep(scenario: Scenario, world = worldOf(scenario)): Generator<SimulatedStep> {
  const patterns = new ScriptedPatterns(scenario);
  const { script } = patterns;
  for (const step of playScript(scenario, world, lockStepEngine(scenario), patterns)) {
    if (step.pattern.every((_, node) => script.nodes.status(node) === "killed") && !script.willRestartAnyNode())
      throw new RunError(`every node is dead at step ${step.step}, and none came back`);
    yield step;
  }
}
