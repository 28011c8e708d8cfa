import { defineConfig } from "vitest/config";

/** These would take the quick suite past three minutes. */
const SLOW = [
  "test/analysis-commands.test.ts",
  "test/fit-bad-input.test.ts",
  "test/lone-restarts.test.ts",
  "test/own-data.test.ts",
  "test/replay-and-logs.test.ts",
  "test/storms.test.ts",
  "packages/analysis/test/defences.test.ts",
  "packages/analysis/test/optimal-weights.test.ts",
  "packages/analysis/test/relay.test.ts",
  "packages/analysis/test/tracking.test.ts",
  "packages/analysis/test/trials.test.ts",
  "packages/formats/test/recordings/round-trip.test.ts",
];

// `npm test` runs the quick suite. The others are chosen with --mode.
const SUITES = {
  test: ["packages/*/test/**/*.test.ts", "test/*.test.ts"],
  long: ["test/long/*.test.ts", ...SLOW, "test/algorithm-contract.test.ts", "packages/analysis/test/diagnosis.test.ts"],
  // These would take CI past 25 minutes.
  stress: ["test/stress/*.test.ts"],
  docker: ["test/docker/*.test.ts"],
};

export default defineConfig(({ mode }) => ({
  test: {
    include: SUITES[mode],
    exclude: mode === "test" ? SLOW : [],
    globalSetup: "test/support/global-setup.ts",
    // Tests wait for events, so these only bound a hang.
    testTimeout: mode === "test" ? 120_000 : 400_000,
    hookTimeout: 200_000,
    maxWorkers: mode === "docker" ? 1 : 2,
    isolate: false,
  },
}));
