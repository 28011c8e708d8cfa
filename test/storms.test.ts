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
