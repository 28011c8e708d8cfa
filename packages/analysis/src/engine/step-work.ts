import { defenceNames, isCentral } from "@dackf/algorithms";
import { hasNonlinearSensors, readingOffsets, sensorSize, stateSize, withinHops } from "@dackf/estimation";
import { lastPhaseOf, type Scenario, talkingNeighbours } from "@dackf/protocol";

/** Work is counted in the SIMD kernels' multiplications, of which a core does this many in a nanosecond. */
export const WORK_IN_A_NANOSECOND = 5;
/** A plug-in's every call is checked, and its messages are copied. */
const PLUGIN_SLOWDOWN = 3;
/** A factoring whose arrays are all made anew. */
const SET_UP_SLOWDOWN = 5;

/** Whether the set of readings that reach a filter changes from step to step. */
export function hasChanceGaps({ recorded, faults }: Scenario): boolean {
  return recorded || faults.some(({ kind }) => kind === "loss" || kind === "delay");
}

/** A Kalman step on `width` real numbers of readings. Their joint noise is factored again if they are a new set. */
export function updateWork(stateLength: number, width: number, isNewSet = false): number {
  return (
    WORK_IN_A_NANOSECOND * (400 + 4 * stateLength ** 3 + 3 * stateLength * width + (isNewSet ? width ** 3 / 3 : 0))
  );
}

/** About what one step of the lock-step engine costs, from sizes alone. The constants are fitted to the `filters` benchmark. */
export function engineStepWork(scenario: Scenario): number {
  const { system, filter, nodes } = scenario;
  const n = 2 * stateSize(system);
  // A defence sets every reading against every other.
  const defenceWork = (width: number) => defenceNames(filter).length * WORK_IN_A_NANOSECOND * (1000 + 5 * width ** 2);
  // Cubature changes the noise at every update, and any linearisation what `quarantine` compares, so each is factored again.
  const refactorings = hasNonlinearSensors(system)
    ? Number(filter.linearise === "cubature") + 3 * Number(filter.quarantine === true)
    : 0;
  const extraWork = (width: number) => defenceWork(width) + refactorings * updateWork(n, width, true) * SET_UP_SLOWDOWN;
  const allReadings = readingOffsets(system)[nodes.length];
  if (isCentral(filter.algorithm)) return updateWork(n, allReadings) + extraWork(allReadings);
  const neighbours = talkingNeighbours(scenario);
  const phases = lastPhaseOf(filter) + 1;
  const reach = filter.shape?.reach ?? 1;
  // A reading from further away than one step's phases comes late, and the steps since are filtered again.
  const updates = Math.max(1, Math.ceil(reach / phases));
  const newSets = hasChanceGaps(scenario) ? Math.min(updates, 3) : 0;
  const work = neighbours.reduce((total, { length }, node) => {
    const members = withinHops(node, neighbours, reach);
    const width = members.reduce((sum, member) => sum + 2 * sensorSize(system, member), 0);
    const messageNs = filter.shape ? 100 + n ** 3 + (updates > 1 ? 10 * updates * members.length : 0) : 80;
    const filtering = (updates - newSets) * updateWork(n, width) + newSets * updateWork(n, width, true);
    return total + filtering + updates * extraWork(width) + WORK_IN_A_NANOSECOND * phases * length * messageNs;
  }, 0);
  return filter.shape?.plugin ? PLUGIN_SLOWDOWN * work : work;
}
