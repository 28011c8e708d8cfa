import { gridSignalOf, phaseVoltages, simulatedWorld, subsystems } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { largestGap } from "../../../test/support/estimates.ts";
import { gridTopology } from "../../../test/support/grid.ts";

const open = (model, keys) => defineTopology(gridTopology({ model: { start: 50, angles: 0, ...model }, ...keys }));
const signalOf = async (model) => gridSignalOf((await open(model)).scenario.system.own);
const CYCLE = Array.from({ length: 32 }, (_, at) => 33 + at);

/** Each phase's phasor at a harmonic, by a Fourier sum over the second cycle. */
function phasorsOf(signal, node = 0, order = 1) {
  const sum = (phase, wave) =>
    CYCLE.reduce((total, step) => {
      const { clarke, zeroSequence } = signal.voltageAt(step, node);
      return total + (phaseVoltages(clarke, zeroSequence)[phase] * wave((-2 * Math.PI * order * step) / 32)) / 16;
    }, 0);
  return [0, 1, 2].map((phase) => [sum(phase, Math.cos), sum(phase, Math.sin)]);
}

const [V, ROOT3] = [0.4, Math.sqrt(3)];
/** Phases a and b of each type, as Bollen's table has them. Phase c is b's conjugate. */
const TABLE = {
  A: [V, -V / 2, (-V * ROOT3) / 2],
  B: [V, -1 / 2, -ROOT3 / 2],
  C: [1, -1 / 2, (-V * ROOT3) / 2],
  D: [V, -V / 2, -ROOT3 / 2],
  E: [1, -V / 2, (-V * ROOT3) / 2],
  F: [V, -V / 2, -(ROOT3 / 3 + (V * ROOT3) / 6)],
  G: [2 / 3 + V / 3, -1 / 3 - V / 6, (-V * ROOT3) / 2],
};

test.each(Object.entries(TABLE))(
  "a sag of type %s has its three phasors, about any phase",
  async (sag, [a, re, im]) => {
    const signalAbout = (phase) => signalOf({ events: [{ at: 5, sag, voltage: V, phase }] });
    expect(
      largestGap(phasorsOf(await signalAbout("a")), [
        [a, 0],
        [re, im],
        [re, -im],
      ]),
    ).toBeLessThan(1e-12);
    const [odd, other] = [a, Math.hypot(re, im)];
    const sizesAbout = async (phase) => phasorsOf(await signalAbout(phase)).map((phasor) => Math.hypot(...phasor));
    expect(
      largestGap(
        [await sizesAbout("b"), await sizesAbout("c")],
        [
          [other, odd, other],
          [other, other, odd],
        ],
      ),
    ).toBeLessThan(1e-12);
  },
);

test("sags and jumps reach only their nodes and their steps", async () => {
  const events = [
    { at: 1, sag: "A", voltage: { 1: 0.5, 2: 0.8 }, jump: { 2: "90deg" } },
    { at: "10ms", jump: "-90deg", nodes: [3] },
    { at: 2, sag: "A", voltage: 0.1, nodes: 4, for: 31 },
  ];
  const signal = await signalOf({ events, angles: { 5: "pi" } });
  expect(
    largestGap(
      [0, 1, 2, 3, 4].map((node) => phasorsOf(signal, node)[0]),
      [
        [0.5, 0],
        [0, 0.8],
        [0, -1],
        [1, 0],
        [-1, 0],
      ],
    ),
  ).toBeLessThan(1e-12);
  expect(Math.hypot(...Object.values(signal.voltageAt(32, 3).clarke))).toBeCloseTo(0.1, 12);
});

test.each([3, 5, 7])("harmonic %i is in each phase, a third of its own period apart", async (order) => {
  const expected = [0, 1, 2].map((phase) =>
    [Math.cos, Math.sin].map((wave) => 0.1 * wave((-2 * Math.PI * order * phase) / 3)),
  );
  expect(largestGap(phasorsOf(await signalOf({ harmonics: { [order]: 0.1 } }), 0, order), expected)).toBeLessThan(
    1e-12,
  );
});

test("the voltage turns at the true frequency, through steps and ramps, one of them cut short", async () => {
  const events = [
    { at: 10, frequency: 51 },
    { at: 20, frequency: 49, over: 20 },
    { at: 31, frequency: 52, over: 4 },
  ];
  const { scenario } = await open({ events }, { decibels: Number.POSITIVE_INFINITY });
  const world = simulatedWorld(scenario.system, 1);
  const steps = Array.from({ length: 50 }, () => world.next());
  expect([9, 10, 20, 25, 30, 33, 35, 50].map((step) => steps[step - 1].truth[0])).toEqual([
    50, 51, 51, 50.5, 50, 51, 52, 52,
  ]);
  steps.slice(1).forEach(({ truth, readings: [re, im] }, at) => {
    const [x, y] = steps[at].readings;
    expect((Math.atan2(im * x - re * y, re * x + im * y) * 1600) / (2 * Math.PI)).toBeCloseTo(truth[0], 9);
  });
});

test("a node is not told the script", async () => {
  const { scenario } = await open({});
  expect(subsystems(scenario.system)([0]).own).toEqual({
    type: "three-phase",
    constants: { frequency: 50, sampleRate: 1600 },
  });
});

test.each([
  [{ events: [{ at: 0.5, frequency: 49 }] }, {}, /at: .*"0.5s"/],
  [{ events: [{ at: 5 }] }, {}, /say what happens/],
  [{ events: [{ at: 5, sag: "C" }] }, {}, /voltage: say what share of the voltage is left/],
  [{ events: [{ at: 5, sag: "H", voltage: 0.5 }] }, {}, /sag/],
  [{ events: [{ at: 5, sag: "C", voltage: 50 }] }, {}, /voltage/],
  [{ events: [{ at: 5, sag: "C", voltage: { 9: 0.5 } }] }, {}, /voltage.*9/],
  [{ events: [{ at: 5, sag: "C", voltage: { 1: 0.5 }, nodes: [1] }] }, {}, /the map already says/],
  [{ events: [{ at: 5, sag: "C", voltage: 0.5, for: "0.1ms" }] }, {}, /less than one step/],
  [{ events: [{ at: 5, frequency: 49, nodes: [1] }] }, {}, /nodes does not go with frequency/],
  [{ events: [{ at: 5, frequency: 0.2 }] }, {}, /the frequency itself, and not its change/],
  [{ harmonics: { 17: 0.1 } }, {}, /850 Hz, so it needs a sampleRate above 1700/],
  [{ harmonics: { fifth: 0.1 } }, {}, /whole number from 2/],
  [{ sampleRate: 100 }, {}, /2 samples in a cycle/],
  [{}, { filter: { algorithm: "d-ackf" } }, /not written for a three-phase model. Use frequency-ackf/],
  [{}, { filter: { soften: true } }, /filter.soften/],
  [{}, { filter: { options: { r: 0 } } }, /the option r/],
  [{}, { filter: { weights: "uniform" }, sensors: { H: 1 } }, /sensors.H: .*Clarke voltage/],
  [{}, { nodes: [{ id: 1, type: "range" }] }, /type: .*Clarke voltage/],
  [{}, { sensors: { offset: 0.3 } }, /sensors.offset: .*bias fault/],
  [{}, { real: true }, /real: a three-phase model/],
  [{}, { assumed: {} }, /assumed: .*filter.options/],
])("refuses %j %j", async (model, keys, message) => {
  await expect(open(model, keys)).rejects.toThrow(message);
});

test("warns of an event after the end, and keeps its algorithms from other models", async () => {
  expect((await open({ events: [{ at: "2s", jump: 1 }] })).warnings).toEqual([
    expect.stringContaining("step 3200 never happens"),
  ]);
  const walk = { model: { type: "random-walk", noise: { variance: 1 } }, nodes: [{ id: 1, R: 1 }] };
  await expect(defineTopology(walk, { "filter.algorithm": "frequency-ackf" })).rejects.toThrow(
    /type three-phase, and this is not one/,
  );
});

test("an angle that looks like degrees without their unit gets a warning", async () => {
  const sag = (jump) => ({ events: [{ at: 10, sag: "C", voltage: 0.5, jump }] });
  expect((await open(sag(-20))).warnings).toEqual([expect.stringMatching(/jump: .20 radians is .1,?146°.*20deg/)]);
  expect((await open({ angles: { 2: 30 } })).warnings).toEqual([expect.stringMatching(/angles: 30 radians/)]);
  expect((await open({ ...sag("-180deg"), angles: "330deg" })).warnings).toEqual([]);
});
