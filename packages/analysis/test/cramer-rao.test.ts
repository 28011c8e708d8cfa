import {
  Bound,
  centralBound,
  findWeakPointsByBound,
  inLeagueOrder,
  meanOf,
  networkTheory,
  runLeague,
  ScriptedHistory,
} from "@dackf/analysis";
import { dualSystem, range, registerSensor, simulatedWorld } from "@dackf/estimation";
import { openTopology } from "@dackf/library/open-topology";
import { withFilter } from "@dackf/library/with-filter";
import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { EngineTrials } from "../src/trials/engine-trials.ts";
import { onThisThread } from "./on-this-thread.ts";

const define = async (keys) => (await openTopology(keys)).scenario;
const boundOf = (study) => Array.from(centralBound(study), ({ mse }) => mse);
const near = (curve) => curve.map((mse) => mse.map((value) => expect.closeTo(value, 9)));
const MOVING = {
  type: "constant-velocity",
  dt: 0.5,
  noise: { variance: 0.3 },
  initial: {
    mean: ["4+3j", 0.5],
    covariance: [
      [1, 0],
      [0, 0.1],
    ],
  },
};

test("it is the textbook's recursion, with shared noise, a greatest range and a dead node", async () => {
  const places = [
    [0, 0],
    [10, 0],
    [3, 9],
  ];
  const scenario = await define({
    steps: 8,
    model: MOVING,
    nodes: [
      { id: 1, position: places[0], type: "range", R: 0.2, maxRange: 6 },
      { id: 2, position: places[1], type: "range", R: 0.3 },
      { id: 3, position: places[2], type: "bearing", R: 0.01 },
    ],
    correlations: [{ between: [1, 2], R: 0.1 }],
    links: [
      [1, 2],
      [2, 3],
    ],
    faults: [{ at: 6, kill: 3 }],
    assumed: { model: { noise: { variance: 9 } } },
  });
  const noise = new Matrix([
    [0.2, 0.1, 0],
    [0.1, 0.3, 0],
    [0, 0, 0.01],
  ]);
  const { transition, drive } = dualSystem(scenario.system).dynamicsAt(1);
  const [F, G] = [Matrix.from1DArray(4, 4, transition), Matrix.from1DArray(4, drive.rank, drive.factor)];
  const worlds = range(256).map((trial) => simulatedWorld(scenario.system, scenario.seed, trial));
  let P = Matrix.diag([0.5, 0.5, 0.05, 0.05]);
  const expected = range(8).map((at) => {
    const J = inverse(F.mmul(P).mmul(F.transpose()).add(G.mmul(G.transpose())));
    for (const world of worlds) {
      const [x, y] = world.next().truth;
      const slopes = places.map(([a, b], node) => {
        const d = Math.hypot(x - a, y - b);
        return node < 2 ? [(x - a) / d, (y - b) / d, 0, 0] : [(b - y) / d ** 2, (x - a) / d ** 2, 0, 0];
      });
      const read = [0, 1, 2].filter((node) => [Math.hypot(x, y) <= 6, true, at < 5][node]);
      const H = new Matrix(read.map((node) => slopes[node]));
      J.add(
        H.transpose()
          .mmul(inverse(noise.selection(read, read)))
          .mmul(H)
          .div(256),
      );
    }
    P = inverse(J);
    return [P.get(0, 0) + P.get(1, 1), P.get(2, 2) + P.get(3, 3)];
  });
  expect(boundOf({ scenario })).toEqual(near(expected));
});

registerSensor({ sensor: { sensor: "east", measure: ([x]) => x, jacobian: () => [1] }, path: "east.mjs", hash: "0" });

/** Sensors of x alone, as a plug-in and as the linear ones that they really are, beside two linear ones. */
function twins(last, keys) {
  const linear = (R) => ({ H: [[0.5, 0]], B: [[0.5, 0]], R, U: R });
  const nonlinear = (R) => ({ type: "east", position: [0, 0], R });
  return Promise.all(
    [nonlinear, linear].map((sensor, isLinear) =>
      define({
        steps: 20,
        model: MOVING,
        nodes: [...[1, 2, 3, 4].map((id) => ({ id, ...sensor(id) })), { id: 5, H: [[1, 0]], R: 3 }, { id: 6, ...last }],
        correlations: [{ between: [1, 4], R: 1, ...(isLinear && { U: 1 }) }],
        links: range(5).map((at) => [at + 1, at + 2]),
        ...keys,
      }),
    ),
  );
}

test("for a sensor that is really linear it is the central filter's exact error, with singular noise too", async () => {
  const faults = [
    { at: 4, kill: 1, for: 5 },
    { at: 10, silent: 6, for: 4 },
  ];
  const [nonlinear, linear] = await twins(
    { H: [[0, 1]], R: 1, U: -1 },
    { faults, filter: { algorithm: "central-ackf" } },
  );
  expect(boundOf({ scenario: nonlinear })).toEqual(near(networkTheory({ scenario: linear })));
});

test("and a weak point costs what it does in the relay's bound", async () => {
  const [nonlinear, linear] = await twins({ H: [[0, 1]], R: 1 });
  const relayBound = (changes) => {
    const scenario = { ...linear, ...changes };
    const [bound, history] = [new Bound(scenario), new ScriptedHistory({ scenario })];
    return expect.closeTo(
      meanOf(
        range(20)
          .map(() => bound.next(history.next()))
          .slice(5),
      )[0],
      9,
    );
  };
  const { intact, nodes, links, newLinks } = await findWeakPointsByBound({ scenario: nonlinear }, 0);
  const mseOf = (effects, name) => effects.find(({ ids }) => ids.join() === name).mse;
  expect(intact.mse).toEqual(relayBound({}));
  expect(mseOf(nodes, "6")).toEqual(relayBound({ faults: [{ at: 1, kind: "kill", node: 5 }] }));
  expect(mseOf(links, "2,3")).toEqual(relayBound({ links: linear.links.toSpliced(1, 1) }));
  expect(mseOf(newLinks, "1,6")).toEqual(relayBound({ links: [...linear.links, [0, 5]] }));
});

/** Ranges from a line cannot tell its sides apart, and the prior only leans to one. */
const MIRRORED = {
  steps: 12,
  model: { type: "random-walk", noise: { variance: 1e-3 }, initial: { mean: ["3j"], covariance: 50 } },
  sensors: { type: "range", R: 0.01 },
  nodes: [-20, 0, 20].map((x, at) => ({ id: at + 1, position: [x, 0] })),
  links: [
    [1, 2],
    [2, 3],
  ],
};

test("lost trials are counted, and are in no other figure", async () => {
  const scenario = await define(MIRRORED);
  const studies = ["central-ackf", "d-ackf"].map((algorithm) => ({ scenario: withFilter(scenario, { algorithm }) }));
  const [[central, diffusion]] = await runLeague([studies.map((study) => [study])], 40, onThisThread);
  const [all, allCentral] = [studies[1], studies[0]].map((study) => new EngineTrials(study).run(0, 40));
  const kept = range(40).filter((trial) => !Number.isNaN(diffusion.settledByTrial[0][trial]));
  const both = kept.filter((trial) => !Number.isNaN(central.settledByTrial[0][trial]));
  const mean = (values, trials) => trials.reduce((total, trial) => total + values[trial], 0) / trials.length;

  const mirrored = range(40).filter(
    (trial) => simulatedWorld(scenario.system, scenario.seed, trial).next().truth[1] < -2,
  );
  expect(mirrored.length).toBeGreaterThan(0);
  expect(kept.filter((trial) => mirrored.includes(trial))).toEqual([]);
  expect(diffusion.lost.count).toBe(40 - kept.length);
  expect(diffusion.settled[0].mean).toBeCloseTo(mean(all.settled, kept), 12);
  expect(meanOf(diffusion.mse.slice(9).map(([{ mean }]) => [mean]))[0]).toBeCloseTo(mean(all.settled, kept), 12);
  expect(diffusion.nees.mean).toBeCloseTo(mean(all.nees, kept), 9);
  expect(diffusion.ratio.mean).toBeCloseTo(mean(all.settled, both) / mean(allCentral.settled, both), 9);
});

test("a target that strays far from the sensors is not lost by a filter that does as well as any can", async () => {
  const scenario = await define({
    ...MIRRORED,
    steps: 60,
    model: { ...MOVING, noise: { variance: 1 } },
    sensors: { type: "range", R: 0.01, maxRange: 25 },
    nodes: [
      [0, 0],
      [10, 0],
      [0, 10],
      [10, 10],
    ].map((position, at) => ({ id: at + 1, position })),
    links: [
      [1, 2],
      [2, 3],
      [3, 4],
    ],
    filter: { algorithm: "central-ackf" },
  });
  const [[{ lost, settled, settledTheory }]] = await runLeague([[[{ scenario }]]], 8, onThisThread);
  expect(settled[0].mean).toBeGreaterThan(100 * settledTheory[0]);
  expect(lost.count).toBe(0);
});

test("an overflow is a lost trial", async () => {
  const scenario = await define({
    ...MIRRORED,
    model: { type: "linear", F: 1, Q: 1e-3, initial: MIRRORED.model.initial },
    assumed: { model: { F: 1e100 } },
  });
  expect(() => new EngineTrials({ scenario }).run(0, 1)).toThrow("overflowed");
  const [[{ lost, settled, mse }]] = await runLeague([[[{ scenario }]]], 3, onThisThread);
  expect([lost.count, lost.median, settled, mse[0]]).toEqual([3, Number.POSITIVE_INFINITY, [], undefined]);
});

test("no algorithm ranks higher by losing the hard trials", () => {
  const score = (name, count, mean) => ({
    name,
    trials: 10,
    lost: { count, limits: 100 * count },
    settled: mean ? [{ mean }] : [],
  });
  const scores = [score("lost all", 10), score("lost some", 2, 1), score("kept all", 0, 15)];
  expect(inLeagueOrder(scores).map(({ name }) => name)).toEqual(["kept all", "lost some", "lost all"]);
});
