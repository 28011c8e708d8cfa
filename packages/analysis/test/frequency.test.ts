import { simulateInLockStep } from "@dackf/analysis";
import { defineTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { gridTopology, unequalSags } from "../../../test/support/grid.ts";

const NOISELESS = Number.POSITIVE_INFINITY;
const play = async (keys) => [...simulateInLockStep((await defineTopology(gridTopology(keys))).scenario)];

/** In mHz, over all live nodes, after a step. */
async function errorsOf(keys, after = 800) {
  const errors = (await play(keys))
    .slice(after)
    .flatMap(({ truth, estimates }) =>
      estimates.flatMap((each) => (each ? Math.abs(1000 * (each[0] - truth[0])) : [])),
    );
  return {
    peak: errors.reduce((a, b) => Math.max(a, b)),
    rms: Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length),
  };
}

describe("frequency-ackf", () => {
  test.each([
    [50, 1600],
    [60, 1000],
  ])("is exact under unequal sags without noise, at %i Hz and %i samples a second", async (frequency, sampleRate) => {
    const model = { frequency, sampleRate, start: frequency - 0.2, events: unequalSags({ at: 1 }) };
    expect((await errorsOf({ decibels: NOISELESS, model })).peak).toBeLessThan(0.1);
  });

  test("has an RMS error of at most 3 mHz at 40 dB, which cooperation cuts by more than half", async () => {
    const keys = { steps: 4000, model: { events: unequalSags({ at: 1 }) } };
    const [together, alone] = [await errorsOf(keys), await errorsOf({ ...keys, faults: [{ at: 1, loss: 1 }] })];
    expect(together.rms).toBeLessThan(3);
    expect(alone.rms).toBeGreaterThan(2 * together.rms);
  });

  test.each([0, 2, 4, 6, 8, 10, 12, 14])(
    "peaks at 6 mHz at most in a sag at 60 dB that begins %i samples into a cycle",
    async (late) => {
      const model = { events: unequalSags({ at: 800 + late, for: "0.1s" }) };
      expect((await errorsOf({ decibels: 60, steps: 1200, seed: late, model })).peak).toBeLessThan(6);
    },
  );

  test("follows a step, and lags a ramp of 1 Hz/s by about two cycles", async () => {
    const stepped = { decibels: 60, model: { events: [{ at: 400, frequency: 50.5 }] } };
    expect((await errorsOf(stepped)).peak).toBeLessThan(2);
    const ramped = { decibels: 60, model: { events: [{ at: 1, frequency: 48.8, over: "1s" }] } };
    expect((await errorsOf(ramped)).peak).toBeLessThan(40);
  });

  test("is not locked out by a large harmonic, and carries nodes with no sensor or a long gap", async () => {
    const model = { harmonics: { 5: 0.1 }, events: [{ at: 400, frequency: 50.2 }] };
    const keys = { decibels: 60, model, nodes: [{ id: 2, type: "none" }], faults: [{ at: 300, silent: 5, for: 700 }] };
    expect((await errorsOf(keys)).peak).toBeLessThan(20);
  });
});

describe.each(["frequency-ackf", "frequency-ckf"])("under %s", (algorithm) => {
  test.each([
    ["a restart", { kill: 1, for: 50 }, {}],
    ["a restart far from the nominal frequency", { kill: 1, for: 1 }, { start: 48 }],
    ["a restart in a deep sag", { kill: 1, for: 57 }, { events: unequalSags({ at: 300 }) }],
    ["a restart of three", { kill: [1, 2, 3], for: 20 }, { start: 49 }],
    ["a pause", { pause: 1, for: 50 }, { start: 49 }],
  ])("%s moves no other node by 20 mHz", async (_, fault, model) => {
    const keys = { steps: 900, model, filter: { algorithm } };
    const [calm, disturbed] = [await play(keys), await play({ ...keys, faults: [{ at: 600, ...fault }] })];
    const gone = [fault.kill ?? fault.pause].flat();
    const moves = calm.flatMap(({ estimates }, at) =>
      estimates.flatMap(([frequency], node) =>
        gone.includes(node + 1) ? [] : Math.abs(frequency - disturbed[at].estimates[node][0]),
      ),
    );
    expect(Math.max(...moves)).toBeLessThan(0.02);
  });
});

test("a sag swings the strictly linear filter and the phasor meter by hundreds of mHz, unless the meter holds", async () => {
  const peakOf = async (filter) =>
    (await errorsOf({ decibels: 60, steps: 1300, filter, model: { events: unequalSags({ at: 801, for: "0.1s" }) } }))
      .peak;
  expect(await peakOf({ algorithm: "frequency-ckf" })).toBeGreaterThan(200);
  expect(await peakOf({ algorithm: "frequency-dft" })).toBeGreaterThan(400);
  expect(await peakOf({ algorithm: "frequency-dft", options: { hold: true } })).toBeLessThan(6);
});

test.each([1600, 1030])(
  "the phasor meter is right at %i samples a second, and keeps its last word through a gap",
  async (sampleRate) => {
    const keys = { decibels: NOISELESS, steps: 400, model: { sampleRate }, filter: { algorithm: "frequency-dft" } };
    expect((await errorsOf({ ...keys, faults: [{ at: 150, silent: 1, for: 5 }] }, 100)).peak).toBeLessThan(1e-6);
  },
);

test("the phasor meter is right in a sag though it loses two samples in every cycle", async () => {
  const faults = Array.from({ length: 20 }, (_, at) => ({ at: 10 + 30 * at, silent: 1, for: 2 }));
  const model = { events: unequalSags({ at: 1 }) };
  const keys = { decibels: NOISELESS, steps: 600, model, filter: { algorithm: "frequency-dft" } };
  const [whole, broken] = [await play(keys), await play({ ...keys, faults })];
  expect(broken[599].estimates[0][0]).toBeCloseTo(49.8, 3);
  expect(broken[599].estimates[0][0]).toBeCloseTo(whole[599].estimates[0][0], 6);
});
