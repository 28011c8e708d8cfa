import { test } from "vitest";
import { CASES, expectCaseOverProcesses } from "../support/cases.ts";

test.each(CASES.filter(({ algorithm }) => !algorithm.startsWith("central")))(
  "$name over real processes: $algorithm, $arithmetic",
  expectCaseOverProcesses,
);
