import { expect, test } from "vitest";
import { weatherStorm } from "../simulation/storm.ts";

test("a network that forgets slowly is given the time that its spectral radius calls for", () => {
  expect(weatherStorm(464).stepsToRecover).toBeGreaterThan(600);
  expect(weatherStorm(268).stepsToRecover, "after a long alarm").toBeGreaterThan(300);
  expect(weatherStorm(1).stepsAllowed).toBeLessThan(120);
});
