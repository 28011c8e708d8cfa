import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Prediction, studyOf } from "@dackf/analysis";
import { factorOwnNoise, isRealSystem, range, valueAt } from "@dackf/estimation";
import { openTopology } from "@dackf/library/open-topology";
import { nodeSetups, simulateSteps, systemSchema, worldOf } from "@dackf/protocol";
import { defineTopology, loadTopology } from "@dackf/topology";
import { describe, expect, test } from "vitest";
import { put, scratch } from "../../../test/support/processes.ts";
import { ROOT } from "../../../test/support/resources.ts";

const awkward = (folder, overrides, file = "t.yaml") =>
  loadTopology(join(ROOT, "test/awkward-files", folder, file), overrides);
const played = ({ scenario, recording }) =>
  Array.from(simulateSteps(scenario, worldOf(scenario, recording)), (step) => structuredClone(step));
const lastEstimate = (topology, node = 0) => played(topology).at(-1).estimates[node];
const WALK = {
  model: { type: "random-walk", noise: { variance: 1 } },
  sensors: { R: 1 },
  network: { type: "ring", count: 3 },
  steps: 20,
};
const define = (more) => defineTopology({ ...WALK, ...more });
const recorded = (csv, more) =>
  defineTopology({
    model: WALK.model,
    sensors: { R: 1 },
    nodes: [{ id: "a" }],
    observations: { file: put(scratch(), "r.csv", csv) },
    ...more,
  });
const linear = (more) => ({ type: "linear", F: 1, Q: 1, initial: { covariance: 1 }, ...more });
const moving = (more) => ({ type: "constant-velocity", noise: { variance: 1 }, ...more });

describe("text", () => {
  test("a note may have several lines", async () => {
    const { scenario } = await awkward("topology-text", {}, "note.yaml");
    expect(scenario.note).toBe("Three masts.\nMast 2 was moved in May.");
    expect((await define({ note: "a\r\nb\tc\r\n" })).scenario.note).toBe("a\nb c");
    await expect(define({ note: "a\u001b[2J" })).rejects.toThrow(/control characters/);
  });

  test("a number in quotes is a number, and an id in quotes stays text", async () => {
    const { scenario } = await awkward("topology-text", {}, "quoted.yaml");
    expect(valueAt(scenario.system.dynamics, 1).P.re).toEqual([0.6]);
    const plain = {
      version: 1,
      seed: 3,
      steps: 9,
      clock: { intervalMs: 5 },
      model: moving({ dt: 0.5, initial: { mean: [{ re: 1, im: 2 }, 0] } }),
      sensors: { R: 2, noncircularity: 0.5, phase: 1 },
      network: { type: "small-world", count: 6, rewire: 0.2 },
      nodes: [{ id: "2", position: [1, -2e-3] }],
      filter: { rounds: 2 },
      faults: [{ at: 2, loss: 0.1, for: 3 }],
    };
    const inQuotes = JSON.parse(JSON.stringify(plain, (_, value) => (typeof value === "number" ? `${value}` : value)));
    expect((await define(inQuotes)).scenario).toEqual((await define(plain)).scenario);
    await expect(define({ sensors: { R: 1, noncircularity: "6" } })).rejects.toThrow(/a share from 0 to 1/);
  });
});

describe("real: true", () => {
  test("gives the real filter's estimate, and a half-declared file is warned of", async () => {
    expect((await awkward("real-signal-half-declared")).warnings).toEqual([
      expect.stringMatching(/node a is a real sensor.*set real: true/),
    ]);
    const declared = await awkward("real-signal-half-declared", { real: true });
    expect(declared.warnings).toEqual([]);
    expect([...lastEstimate(declared)]).toEqual([expect.closeTo(1.5, 12), 0]);
    expect((await awkward("real-signal-half-declared", { real: false })).warnings).toEqual([]);
  });

  test("reaches the prior, common noise, correlations and changes", async () => {
    const topology = await define({
      real: true,
      model: moving(),
      sensors: { R: 2, U: 2, common: { R: 0.5 } },
      nodes: [{ id: 2, R: 3 }],
      correlations: [{ between: [1, 2], R: -1 }],
      changes: [
        { at: 3, model: { noise: { variance: 2 } }, sensors: { R: 4, common: { R: 1 } } },
        {
          at: 5,
          model: {
            Q: [
              [1, 0],
              [0, 2],
            ],
          },
          correlations: [{ between: [2, 1], R: 1 }],
        },
      ],
    });
    expect(isRealSystem(topology.scenario.system)).toBe(true);
    const vectors = played(topology).flatMap(({ truth, readings, estimates }) => [truth, readings, ...estimates]);
    expect(vectors.flatMap((dual) => [...dual].filter((value, at) => at % 2 === 1 && value !== 0))).toEqual([]);
  });

  test.each([
    [{ sensors: { R: 1, U: 0.5 } }, /sensors.U: real: true.*0.5 and not 1/],
    [{ sensors: { R: 1, noncircularity: 0.5 } }, /sensors.noncircularity: real: true/],
    [{ sensors: { R: 1, noncircularity: 1, phase: "pi" } }, /sensors.phase: real: true/],
    [{ nodes: [{ id: 1, offset: "2j" }] }, /nodes\[1\].offset: .*2j is complex/],
    [{ model: linear({ P: 0 }), sensors: { H: 1, R: 1 } }, /model.P: real: true/],
    [{ model: { type: "projectile", noise: { variance: 1 } } }, /model.type: .*constant-velocity/],
    [{ changes: [{ at: 4, model: { F: "1j" } }] }, /changes\[1\].model.F: .*complex/],
    [{ faults: [{ at: 4, bias: 1, by: "1j" }] }, /faults\[1\].by: .*complex/],
  ])("refuses %j", (more, message) => expect(define({ real: true, ...more })).rejects.toThrow(message));

  test("has the spectral radius of its real errors, so optimal weights are found", async () => {
    const alone = await define({ real: true, sensors: { R: 2 }, network: undefined, nodes: [{ id: 1 }] });
    // The steady gain is 1/2.
    expect(new Prediction(studyOf(alone)).steadyState().spectralRadius).toBeCloseTo(0.5, 6);
    const ring = await openTopology({
      ...WALK,
      real: true,
      network: { type: "ring", count: 6 },
      filter: { weights: "optimal" },
    });
    expect(ring.warnings).toEqual([]);
    expect(ring.scenario.designedWeights).toHaveLength(6);
  });

  test("refuses a complex reading", () =>
    expect(recorded("step,a\n1,1\n2,1+2j\n", { real: true })).rejects.toThrow(/node a reads 1\+2j at step 2/));

  test("other half-declared files are warned of, and a real view of a complex state is not", async () => {
    const realState = linear({ P: 1, initial: { covariance: 1, pseudocovariance: 1 } });
    const warned = async (model, sensors, csv = "step,a\n1,1\n") =>
      (await recorded(csv, { model, sensors: { H: 1, R: 1, ...sensors } })).warnings.join();
    expect(await warned(realState, {})).toMatch(/its noise is not declared real/);
    expect(await warned(linear({ P: 1 }), { U: 1 })).toMatch(/state is not declared real/);
    expect(await warned(realState, { U: 1 }, "step,a\n1,1j\n")).toMatch(/model is real.*complex reading/);
    expect(await warned(linear(), { H: 0.5, B: 0.5, U: 1 })).toBe("");
    expect(await warned(linear(), { U: 1 }, "step,a\n1,1+1j\n")).toBe("");
    expect(await warned(linear(), {})).toBe("");
    expect((await define({ sensors: { R: 1, U: 1 } })).warnings.join()).toMatch(/every sensor is real/);
  });
});

describe("dt", () => {
  test("that differs from the recording's step is warned of, and dt: recording gives the velocity", async () => {
    expect((await awkward("dt-ignores-recording")).warnings).toEqual([
      expect.stringMatching(/dt is 1, but the recording's step is 0.1 s.*10 times too small. Set dt: recording/),
    ]);
    const topology = await awkward("dt-ignores-recording", { "model.dt": "recording" });
    expect(topology.warnings).toEqual([]);
    expect(lastEstimate(topology)[2]).toBeCloseTo(5.0000007, 6);
    expect((await awkward("dt-ignores-recording", { "model.dt": 0.1 })).warnings).toEqual([]);
  });

  test("may be in the velocity's unit, and plain times are taken as seconds", async () => {
    const hourly = "time,a\n2024-01-01 00:00,0\n2024-01-01 01:00,1\n2024-01-01 02:00,2\n";
    const components = [{ name: "place" }, { name: "speed", unit: "km/h" }];
    expect((await recorded(hourly, { model: moving({ components }) })).warnings).toEqual([]);
    const { notes } = await recorded("time,a\n0,0\n0.5,1\n1,2\n", { model: moving({ dt: "recording" }) });
    expect(notes.join()).toMatch(/dt is 0.5 s.*taken as seconds/);
  });

  test("recording needs a recording with times", async () => {
    const model = moving({ dt: "recording" });
    await expect(define({ model })).rejects.toThrow(/model.dt: there is no recording/);
    await expect(recorded("step,a\n1,1\n2,2\n", { model })).rejects.toThrow(/model.dt: .*no times/);
  });
});

describe("initial: vague", () => {
  test("is the cure for a first reading far outside the prior", async () => {
    expect((await awkward("far-origin-default-prior")).warnings).toEqual([
      expect.stringMatching(/first reading of node a.* 1,500,000 standard deviations.*initial: vague/),
    ]);
    const topology = await awkward("far-origin-default-prior", { "model.initial": "vague" });
    expect(topology.warnings).toEqual([]);
    const [east, north] = lastEstimate(topology);
    expect(Math.hypot(east - 400_029, north - 5_000_029)).toBeLessThan(1e-7);
  });

  test.each([
    [1, 5e6, 1],
    [1e-12, 5, 1],
    [1e9, 5, 1],
    [1, 5e6, 1e-6],
    [1, 5e6, 86_400],
  ])(
    "with no driving noise gives the least-squares line, in units of %d at %d with dt %d",
    async (unit, origin, dt) => {
      const wiggles = [0.3, -1, 2.5, 2, 5.1];
      const csv = `step,a\n${wiggles.map((value, at) => `${at + 1},${(origin + value) * unit}`).join("\n")}\n`;
      const model = moving({ dt, noise: { variance: 0 }, initial: "vague" });
      const [position, , velocity] = lastEstimate(
        await recorded(csv, { real: true, model, sensors: { R: unit ** 2 } }),
      );
      const slope = wiggles.reduce((total, value, at) => total + (at - 2) * value, 0) / 10;
      expect((velocity * dt) / unit).toBeCloseTo(slope, 7);
      expect(position / unit - origin).toBeCloseTo(8.9 / 5 + 2 * slope, 7);
    },
  );

  test("survives being sent to a joining node while a mixed direction is still unknown", async () => {
    const topology = await recorded("step,a,b\n1,5000001,\n2,5000003,\n3,5000002,5000006\n", {
      model: linear({
        F: [
          [1, 0],
          [0, 1],
        ],
        Q: [
          [0, 0],
          [0, 0],
        ],
        initial: "vague",
      }),
      sensors: { H: [1, 1], R: 1 },
      nodes: [{ id: "a" }, { id: "b" }],
      links: [["a", "b"]],
      faults: [{ at: 1, kill: "b", for: 1 }],
    });
    const [first, , second] = lastEstimate(topology, 1);
    expect(first + second).toBeCloseTo(5_000_003, 4);
  });

  test("in a simulation, starts the truth within reach, has the theory of no prior, and leaves setup's form alone", async () => {
    const topology = await define({ model: { ...WALK.model, initial: "vague" }, sensors: { R: 6 } });
    expect(Math.hypot(...played(topology)[0].truth)).toBeLessThan(15);
    expect(new Prediction(studyOf(topology)).next().mse[0]).toBeCloseTo(6 / 3, 8);
    expect(systemSchema.safeParse(nodeSetups(topology.scenario, "run")(0).system).error).toBeUndefined();
  });

  test("is advised for a nearer miss only if the filter is slow to forget it", async () => {
    const warned = async (variance) =>
      (await recorded("step,a\n1,290\n", { model: { type: "random-walk", noise: { variance } } })).warnings.join();
    expect(await warned(1e-4)).toMatch(/initial: vague/);
    expect(await warned(1)).toBe("");
  });

  test("is refused in complex arithmetic, which would round the readings away", () =>
    expect(define({ model: moving({ initial: "vague" }), filter: { arithmetic: "complex" } })).rejects.toThrow(
      /Use arithmetic: dual/,
    ));

  test("is suggested for another word, and a misspelt key beside it is still named", async () => {
    await expect(define({ model: moving({ initial: "diffuse" }) })).rejects.toThrow(/model.initial: .*Write vague/);
    await expect(define({ model: moving({ initial: { man: 1 } }) })).rejects.toThrow(/model.initial.man: .*"mean"/);
  });
});

describe("a covariance in single precision", () => {
  const rankOne = (seed, size) => {
    const spread = range(size).map((at) => Math.sin(seed + 7 * at) * 10 ** (at % 3));
    return spread.map((a) => spread.map((b) => Math.fround(a * b)));
  };
  const eye = range(3).map((row) => range(3).map((col) => Number(row === col)));

  test.each([false, true])("is accepted, and the filter finds the state, with real: %s", async (real) => {
    for (const seed of range(20)) {
      const Q = rankOne(seed, 3);
      const model = linear({ F: eye, Q, initial: { covariance: Q } });
      const topology = await define({ real, model, sensors: { H: eye, R: rankOne(seed + 0.5, 3) } });
      expect(isRealSystem(topology.scenario.system)).toBe(real);
      // The noise and the signal lie along different lines, so the readings give the state almost exactly.
      const { truth, estimates } = played(topology).at(-1);
      expect(Math.hypot(...truth.map((value, at) => value - estimates[0][at]))).toBeLessThan(
        0.01 * Math.hypot(...Q[2]) ** 0.5 + 0.1,
      );
    }
  });

  test.each([false, true])("is accepted as joint noise, with real: %s", async (real) => {
    for (const seed of range(20)) {
      const R = rankOne(seed, 3);
      const { scenario } = await define({
        real,
        nodes: range(3).map((at) => ({ id: at + 1, R: R[at][at] })),
        correlations: range(3).map((at) => ({ between: [at + 1, ((at + 1) % 3) + 1], R: R[at][(at + 1) % 3] })),
      });
      expect(factorOwnNoise(scenario.system, 1).isCovariance).toBe(true);
      expect(isRealSystem(scenario.system)).toBe(real);
      expect(valueAt(scenario.system.sensors[2], 1).R.re[0] / R[2][2]).toBeCloseTo(1, 5);
    }
  });

  test("may be uneven by rounding, but one that is further off is refused, and a sound one keeps its bits", async () => {
    const withQ = async (upper, lower = upper) => {
      const { scenario } = await define({
        model: moving(),
        changes: [
          {
            at: 2,
            model: {
              Q: [
                [1, upper],
                [lower, 1],
              ],
            },
          },
        ],
      });
      return valueAt(scenario.system.dynamics, 2).Q.re;
    };
    expect(await withQ(0.5, 0.5 + 2 ** -23)).toEqual([1, 0.5 + 2 ** -24, 0.5 + 2 ** -24, 1]);
    expect(await withQ(1 + 1e-10)).toEqual([1, 1 + 1e-10, 1 + 1e-10, 1]);
    await expect(withQ(1.00001)).rejects.toThrow(/semi-definite/);
  });
});

test("a transposed H is told its right shape", () =>
  expect(define({ model: moving(), sensors: { H: [[1], [0]], R: 1 } })).rejects.toThrow(
    /2×1, but must be 1×2.*Transpose/,
  ));

test("no bundled topology or reference case gets a warning about its model", async () => {
  const found = (folder, ending) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => name.endsWith(ending))
      .map((name) => join(ROOT, folder, name));
  const files = [...found("topologies", ".yaml"), ...found("test/cases", "topology.json")];
  expect(files.length).toBeGreaterThan(10);
  for (const file of files) expect((await loadTopology(file)).warnings.join(), file).not.toMatch(/real|prior|dt is/);
});
