import { test } from "vitest";
import { expectRecovered, fitTo, WIDELY_LINEAR } from "../support/fitting.ts";

test("a fit's error goes on shrinking with more steps, so its iterations do not stop early", async () =>
  expectRecovered(await fitTo(WIDELY_LINEAR, 16_000)));
