import { put } from "./processes.ts";

/** Four nodes around a target that starts near (3, 4). Their readings are all but exact. */
export const TRACKING = {
  model: {
    type: "constant-velocity",
    dt: 0.1,
    noise: { variance: 0.01 },
    initial: {
      mean: ["3+4j", 0],
      covariance: [
        [0.1, 0],
        [0, 0.01],
      ],
    },
    components: [
      { name: "position", unit: "m" },
      { name: "velocity", unit: "m/s" },
    ],
  },
  network: undefined,
  sensors: { R: 1e-6 },
  nodes: [
    { id: "r", position: [-10, -5], type: "range", height: 6, offset: 2, scale: 1.5 },
    { id: "b", position: [20, -5], type: "bearing", offset: 0.5, R: 1e-8 },
    { id: "s", position: [0, 15], type: "signal-strength", height: 2, offset: -40 },
    { id: "<i>", position: [20, 15], type: "none" },
  ],
  links: [
    ["r", "b"],
    ["r", "s"],
    ["b", "<i>"],
    ["s", "<i>"],
  ],
};

/** A recording with no truth, in which one sensor is a plug-in's. */
export function pluginRecording(folder) {
  const rows = Array.from({ length: 12 }, (_, at) => [`${at + 1},r,${5 + Math.sin(at) / 10}`, `${at + 1},p,3`]);
  put(folder, "readings.csv", ["step,node,value", ...rows.flat()].join("\n"));
  const topology = {
    model: TRACKING.model,
    sensors: { R: 0.01 },
    nodes: [
      { id: "r", position: [0, 0], type: "range" },
      { id: "p", position: [8, 0], type: "easting" },
    ],
    links: [["r", "p"]],
    observations: { file: "readings.csv", value: "value" },
  };
  return {
    file: put(folder, "recorded.json", topology),
    plugin: put(folder, "easting.mjs", `export default { sensor: "easting", measure: (state) => state[0] };`),
  };
}
