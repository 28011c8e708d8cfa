import { fitModel } from "@dackf/analysis";
import { Random, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { FAULTY, falseAlarms, misses, network, recordingOf, SOUND } from "../support/suspect-readings.ts";

const SEEDS = 500;

test.each(Object.keys(SOUND))("false alarms are rare: %s", (name) => {
  // Unequal gains match a unit by chance in about 1 network of 250, which 500 seeds cannot tell from 1 of 100.
  const seeds = name.startsWith("unequal") ? 4 * SEEDS : SEEDS;
  const { length } = falseAlarms(name, seeds);
  console.log(`${name}: ${length} false alarms in ${seeds}`);
  expect(length / seeds).toBeLessThan(0.01);
});

test.each(Object.keys(FAULTY))("a fault is blamed on its node alone: %s", (name) => {
  const found = SEEDS - misses(name, SEEDS).length;
  console.log(`${name}: ${found} found in ${SEEDS}`);
  expect(found / SEEDS).toBeGreaterThan(/mph|knots/.test(name) ? 0.7 : 0.95);
});

test("a jump in the held-out steps is noticed, and sound steps are not taken for one", () => {
  const changes = (jump) =>
    range(100).filter((seed) => {
      const [first, ...others] = network(new Random(seed, 3), { nodes: 3, steps: 60 + 3 * seed });
      const moved = first.map((value, at) => value + (at > 0.75 * first.length ? jump : 0));
      return fitModel(recordingOf([moved, ...others]), ["a", "b", "c"], 1, { order: 1 }).changesAt;
    }).length;
  const [sound, moved] = [changes(0), changes(4)];
  console.log(`held-out changes in 100: ${sound} if sound, ${moved} after a jump`);
  expect(sound).toBe(0);
  expect(moved).toBeGreaterThan(90);
});
