import {
  changeSteps,
  correlatedGroups,
  factorOwnNoise,
  isRealNoise,
  type System,
  sensingTimelines,
  sensorNoises,
  sensorSize,
  subsystems,
} from "@dackf/estimation";
import { count, firstFew } from "@dackf/formats";
import { fail, type Path, type Source } from "../files/source.ts";
import { LIMITS } from "../limits.ts";
import { largestRidge, leastRidge, withRidge } from "./rounding.ts";

/** Past this many sensors, finding the few that are to blame would take too long. */
const LARGEST_GROUP_TO_NARROW = 100;

function withRidges(group: System, ridge: number): System {
  if (ridge === 0) return group;
  const isReal = sensorNoises(group).every(isRealNoise);
  const sensors = group.sensors.map((sensor) =>
    sensor.map(({ from, value }) => ({
      from,
      value: { ...value, ...withRidge(value, ridge, isReal || "nonlinear" in value) },
    })),
  );
  return { ...group, sensors };
}

/** Refuses correlations that are each possible alone, but not together. It mends those that only rounding has spoilt. */
export function checkedJointNoise(
  source: Source,
  system: System,
  ids: readonly string[],
  correlationPaths: readonly Path[],
): System {
  const subsystem = subsystems({ ...system, common: undefined });
  const pathAmong = (members: readonly number[]) =>
    correlationPaths[
      system.correlations.findLastIndex(({ between }) => between.every((node) => members.includes(node)))
    ];

  const groups = correlatedGroups(system).filter((group) => group.length > 1);
  const stepsOf = (members: readonly number[]) => changeSteps(sensingTimelines(subsystem(members)));
  const readingsOf = (members: readonly number[]) =>
    members.reduce((total, node) => total + sensorSize(system, node), 0);
  let work = 0;
  for (const members of groups) {
    const readings = readingsOf(members);
    if (readings > LIMITS.jointReadings) {
      fail(
        source,
        pathAmong(members),
        `correlations tie ${count(readings)} readings together, and the limit is ${count(LIMITS.jointReadings)}. For noise that all nodes share, use sensors.common`,
      );
    }
    work += (stepsOf(members).length - 1) * readings ** 2;
    if (work > LIMITS.checkedEntries) {
      fail(
        source,
        ["changes"],
        `correlated noise changes too often: checking it would take more than the limit of ${count(LIMITS.checkedEntries)} covariance entries. Use fewer changes, or sensors.common`,
      );
    }
  }

  const sensors = [...system.sensors];
  for (const members of groups) {
    const readings = readingsOf(members);
    let ridge = 0;
    for (const step of stepsOf(members)) {
      const isPossible = (group: readonly number[], tried: number) =>
        factorOwnNoise(withRidges(subsystem(group), tried), step).isCovariance;
      const needed = leastRidge(readings, (tried) => isPossible(members, Math.max(ridge, tried)));
      if (needed !== undefined) {
        ridge = Math.max(ridge, needed);
        continue;
      }
      let culprits = members;
      for (const node of members.length <= LARGEST_GROUP_TO_NARROW ? members.toReversed() : []) {
        const others = culprits.filter((other) => other !== node);
        if (!isPossible(others, largestRidge(readings))) culprits = others;
      }
      const named = firstFew(
        culprits.map((node) => ids[node]),
        10,
      );
      fail(
        source,
        pathAmong(culprits),
        `no noise has these correlations${step > 1 ? ` from step ${step}` : ""}: the joint covariance of nodes ${named} is not positive semi-definite. ` +
          "Weaken them. If the nodes' noise is improper, their correlations need a pseudocovariance U to match",
      );
    }
    for (const [place, sensor] of withRidges(subsystem(members), ridge).sensors.entries())
      sensors[members[place]] = sensor;
  }
  return { ...system, sensors };
}
