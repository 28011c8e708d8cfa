import { range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { weatherStorm } from "./simulation/storm.ts";

test("the state machines keep their invariants through 200 seeded storms", () => {
  const reports = range(200).map((at) => {
    try {
      return weatherStorm(at + 1);
    } catch (cause) {
      throw new Error(`seed ${at + 1} fails: npm run storms -- 1 ${at + 1}`, { cause });
    }
  });
  for (const hardCase of ["unreportedParts", "joins", "suspicions", "resumptions"]) {
    expect(reports.filter((report) => report[hardCase] > 0).length, hardCase).toBeGreaterThan(50);
  }
});

test("a network that forgets slowly is given the time that its spectral radius calls for", () => {
  expect(weatherStorm(464).stepsToRecover).toBeGreaterThan(600);
  expect(weatherStorm(268).stepsToRecover, "after a long alarm").toBeGreaterThan(300);
  expect(weatherStorm(1).stepsAllowed).toBeLessThan(120);
});
