import { join } from "node:path";
import { registerSensor } from "@dackf/estimation";
import { defineTopology } from "@dackf/topology";
import { expect, test } from "vitest";
import { put, scratch } from "../../../test/support/processes.ts";
import { trackingTopology, VAGUE } from "../../../test/support/ranges.ts";

const define = (keys) => defineTopology(trackingTopology(keys));
const TRIANGLE = [
  [0, 0],
  [10, 0],
  [0, 10],
];

test.each([
  [{ sensors: { type: "rnage", R: 1 } }, /sensors.type: there is no sensor "rnage".*range.*--plugin/],
  [{ sensors: { type: "range" } }, /node 1 has no R/],
  [{ own: [{ R: 0 }] }, /variance must be above 0/],
  [
    {
      own: [
        {
          R: [
            [1, 0],
            [0, 1],
          ],
        },
      ],
    },
    /must be 1×1, since a nonlinear sensor reads one real number/,
  ],
  [{ own: [{ offset: "1j" }] }, /offset: .* is complex/],
  [{ own: [{ scale: 0 }] }, /scale of 0/],
  [{ own: [{ H: [1, 0] }] }, /node 1 is of the type range, which has no H/],
  [{ own: [{ type: "bearing", scale: 2 }] }, /type bearing, which has no scale/],
  [{ own: [{ type: "bearing", offset: 90 }] }, /offset: .*in radians/],
  [{ own: [{ type: "bearing", R: 25 }] }, /R: .*radians squared/],
  [{ own: [{ type: "bearing", offset: "90deg" }] }, /write 1.5708/],
  [{ own: [{ options: { a: 1 } }] }, /which has no options/],
  [{ sensors: { R: 1, height: 2 } }, /sensors.height: .* linear, which has no height. Give it a type/],
  [{ sensors: { type: "range", R: 1, noncircularity: 0.5 } }, /has no noncircularity/],
  [{ places: [[0, 0, 2]] }, /position: give x and y.*height/],
  [{ network: undefined, nodes: [{ id: 1 }] }, /node 1 has no position, which its range sensor needs/],
  [{ correlations: [{ between: [1, 2], R: 0.001, U: 0 }] }, /U: a nonlinear sensor's noise is real/],
  [{ correlations: [{ between: [1, 2], R: 1 }] }, /no noise has these correlations/],
  [{ sensors: { type: "range", R: 1, common: { R: -1 } } }, /cannot be negative/],
  [
    {
      places: [
        [0, 0],
        [1e200, 0],
      ],
      ...VAGUE,
    },
    /nodes\[2\].position: .* within ±1e\+20/,
  ],
  [
    { own: [{ type: "linear" }, {}], changes: [{ at: 5, nodes: [{ id: 1, position: [1, 1] }] }] },
    /position: .* node 1 is linear/,
  ],
  [
    { own: [{ type: "linear" }, {}], assumed: { nodes: [{ id: 1, position: [1, 1] }] } },
    /position: .* node 1 is linear/,
  ],
  [{ real: true, at: [1, 0] }, /target is the complex position x \+ jy. Remove real/],
  [{ faults: [{ at: 1, bias: 1, by: "2j" }] }, /its bias must be real/],
  [{ filter: { linearise: "unscented" } }, /linearise.*extended.*cubature/],
])("refuses %j", async (keys, message) => {
  await expect(define(keys)).rejects.toThrow(message);
});

test("a default passes by the sensors that do not take it", async () => {
  const own = [{}, { type: "bearing" }, { type: "linear" }];
  const { scenario } = await define({
    places: TRIANGLE,
    own,
    sensors: { type: "range", R: 1, scale: 3, noncircularity: 0.5 },
  });
  expect(scenario.system.sensors.map(([{ value }]) => [value.nonlinear?.scale, value.U.re[0]])).toEqual([
    [3, 1],
    [1, 1],
    [undefined, 0.5],
  ]);
});

test("a plug-in's sensor takes only options that are like its defaults, and that reach every process unchanged", async () => {
  const sensor = { sensor: "capped", options: { cap: 5, marks: [] }, measure: ([x]) => x };
  registerSensor({ sensor, path: "capped.mjs", hash: "0" });
  const given = (options) => define({ sensors: { type: "capped", R: 1, options } });
  expect((await given({ cap: 7 })).scenario.system.sensors[0][0].value.nonlinear.options).toEqual({ cap: 7 });
  await expect(given({ cpa: 7 })).rejects.toThrow(/options.cpa: .* has no option "cpa". It has cap, marks/);
  await expect(given({ cap: "7" })).rejects.toThrow(/options.cap: .* must be like its default, 5/);
  for (const options of [{ cap: Number.POSITIVE_INFINITY }, { marks: [1, { at: Number.NaN }] }])
    await expect(given(options)).rejects.toThrow(/must be finite/);
});

test("a sensor can be moved by a change, and be assumed to stand elsewhere", async () => {
  const { scenario } = await define({
    changes: [{ at: 5, nodes: [{ id: 1, position: [1, 1] }] }],
    assumed: { nodes: [{ id: 2, position: [9, 9], scale: 2 }] },
  });
  const placesOf = (system, node) => [
    ...new Set(system.sensors[node].map(({ value }) => `${value.nonlinear.position}`)),
  ];
  expect([scenario.system, scenario.assumed].map((system) => [0, 1].map((node) => placesOf(system, node)))).toEqual([
    [["0,0", "1,1"], ["10,0"]],
    [["0,0", "1,1"], ["9,9"]],
  ]);
});

test("a vague start among distances from one line is warned of, unless a bearing breaks the tie", async () => {
  const places = [
    [0, 0],
    [3, 4],
    [9, 12],
  ];
  expect((await define({ places, ...VAGUE })).warnings).toEqual([expect.stringContaining("which side")]);
  for (const keys of [{ places }, { places, own: [{}, { type: "bearing" }], ...VAGUE }, VAGUE])
    expect((await define(keys)).warnings).toEqual([]);
});

function playing(type, row, keys = {}) {
  const folder = scratch();
  put(folder, "log.csv", ["step,1,2,3", ...[1, 2, 3, 4].map((step) => `${step},${row}`)].join("\n"));
  return define({
    places: TRIANGLE,
    steps: 4,
    sensors: { type, R: 0.01 },
    observations: { file: join(folder, "log.csv"), ...keys },
    ...VAGUE,
  });
}

test.each([
  [{}, "1,-2,3", [1, -2, 3]],
  [{ angleUnit: "degrees" }, "90,180,-45", [Math.PI / 2, Math.PI, -Math.PI / 4]],
  [{ convention: "compass" }, "0,90,225", [Math.PI / 2, 0, -0.75 * Math.PI]],
])("bearings with %j are read as radians from the x axis", async (keys, row, radians) => {
  const { recording } = await playing("bearing", row, keys);
  expect([...recording.readingsAt(2)]).toEqual(radians.flatMap((value) => [expect.closeTo(value, 12), 0]));
});

test("a recording that its sensors cannot have given is not read in silence", async () => {
  expect((await playing("bearing", "60,104,16")).warnings).toContainEqual(expect.stringContaining("look like degrees"));
  expect((await playing("range", "1389,1237,728")).warnings).toContainEqual(
    expect.stringMatching(/nodes 1 and 2 stand 10 apart.*one unit/),
  );
  expect((await playing("range", "13.89,12.37,7.28")).warnings).toEqual([]);
  expect((await playing("signal-strength", "-80,-75,-70")).warnings).toContainEqual(
    expect.stringMatching(/10,000 away.*offset/),
  );
  expect((await playing(undefined, "13.89,12.37,7.28")).warnings).toContainEqual(
    expect.stringContaining("give sensors.type"),
  );
  await expect(playing("range", "1+2j,3,4")).rejects.toThrow(
    /node 1 reads 1\+2j at step 1, but its range sensor gives a real number/,
  );
});

test.each([
  [{ jacobian: ([x]) => [2 * x, 3] }, []],
  [
    { jacobian: ([x]) => [2 * x, -3] },
    [
      expect.stringMatching(
        /jacobian of the sensor own does not fit.*-3, 0, 0\], and finite differences give .* 3, 0, 0\]/,
      ),
    ],
  ],
  [{ measure: () => "far" }, [expect.stringContaining('returned "far"')]],
])("a plug-in's sensor is tried as it is loaded: %#", async (code, warnings) => {
  registerSensor({ sensor: { sensor: "own", measure: ([x, y]) => x * x + 3 * y, ...code }, path: "test", hash: "own" });
  expect((await define({ sensors: { type: "own", R: 1 } })).warnings).toEqual(warnings);
});
