// Drives the state machines through seeded storms: npm run storms -- [COUNT] [FIRST SEED]
import { weatherStorm } from "../test/simulation/storm.ts";

const [count = 1000, first = 1] = process.argv.slice(2).map(Number);
if (!Number.isInteger(count) || !Number.isInteger(first) || count < 1)
  throw new Error("Give a number of seeds, and perhaps the first seed");
const totals = { unreportedParts: 0, joins: 0, suspicions: 0, resumptions: 0 };
let slowest = 0;
let closestCall = 0;
let failures = 0;
for (let seed = first; seed < first + count; seed++) {
  try {
    const report = weatherStorm(seed);
    for (const key of Object.keys(totals) as (keyof typeof totals)[]) totals[key] += report[key];
    slowest = Math.max(slowest, report.stepsToRecover);
    closestCall = Math.max(closestCall, report.stepsToRecover / report.stepsAllowed);
  } catch (error) {
    failures++;
    console.error(
      `Seed ${seed} fails: ${count === 1 ? (error as Error).stack : (error as Error).message.split("\n")[0]}`,
    );
  }
}
console.log(`${count - failures} of ${count} seeds pass.`, {
  ...totals,
  slowestRecoverySteps: slowest,
  largestShareOfLimit: Number(closestCall.toFixed(2)),
});
process.exitCode = failures > 0 ? 1 : 0;
