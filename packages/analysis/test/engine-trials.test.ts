import { Random, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { randomFaults } from "../../../test/simulation/storm.ts";
import { largestGap } from "../../../test/support/estimates.ts";
import { randomLinks, randomSystem, scenarioOf } from "../../../test/support/random-scenario.ts";
import { EngineTrials } from "../src/trials/engine-trials.ts";
import { MonteCarlo } from "../src/trials/monte-carlo.ts";

test.each(["d-ackf", "d-ckf", "central-ackf", "local-ackf"])(
  "%s gets the same noise and errors on both paths",
  (algorithm) => {
    for (const seed of range(6)) {
      const random = new Random(seed);
      const links = randomLinks(random, 4);
      const system = randomSystem(random, { sensors: 4, changesAt: 5 });
      const filter = { algorithm, weights: "metropolis", rounds: 2 };
      const scenario = scenarioOf(system, links, {
        seed,
        steps: 12,
        filter,
        faults: randomFaults(random, 4, links, 12),
      });
      const gaps = Uint8Array.from(range(12 * 8), () => Number(random.uniform() < 0.1));
      const [linear, general] = [MonteCarlo, EngineTrials].map((Path) =>
        new Path({ scenario, gaps, withMeanErrors: true }).run(16, 3),
      );
      for (const key of ["totals", "squares", "settled"])
        expect(largestGap(linear[key], general[key]), key).toBeLessThan(1e-9);
    }
  },
);
