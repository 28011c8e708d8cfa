// Prints the bytes that a step allocates.
import { GCProfiler } from "node:v8";
import { createFilter, Random, range, simulatedWorld } from "@dackf/estimation";
import { randomSystem } from "../../../test/support/random-scenario.ts";

const random = new Random(2);
const system = randomSystem(random, { sensors: 4, singular: true });
const world = simulatedWorld(system, 1);
const steps = range(64).map(() => {
  const { readings } = world.next();
  for (let at = 0; at < readings.length; at += 2) if (random.uniform() < 0.3) readings.fill(Number.NaN, at, at + 2);
  return readings;
});
const filter = createFilter(system, {}, "dual");
const bytesFor = (count) => {
  const profiler = new GCProfiler();
  profiler.start();
  const before = process.memoryUsage().heapUsed;
  for (let step = 1; step <= count; step++) {
    filter.predict(step);
    filter.update(step, steps[step % 64]);
  }
  const grown = process.memoryUsage().heapUsed - before;
  return profiler.stop().statistics.length > 0 ? Number.POSITIVE_INFINITY : grown;
};
// Until the engine has compiled the loop, it boxes numbers. The smallest object takes 12 bytes.
let perStep = Number.POSITIVE_INFINITY;
for (let attempt = 0; attempt < 40 && perStep >= 1; attempt++) perStep = bytesFor(10_000) / 10_000;
console.log(perStep);
