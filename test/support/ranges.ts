/** The corners of a square of 20, and the middles of its sides, in order round it. */
export const SQUARE = [
  [0, 0],
  [10, 0],
  [20, 0],
  [20, 10],
  [20, 20],
  [10, 20],
  [0, 20],
  [0, 10],
];

export const MIXED = [
  { type: "range", R: 0.04, offset: 0.2, scale: 1.02, height: 1.5 },
  { type: "bearing", R: 0.001 },
  { type: "range", R: 0.04 },
  { type: "signal-strength", R: 4, offset: -55, height: 0.5 },
];

/** A topology of range sensors on a ring, with a target that starts `at` a place. `own` adds to each node's keys in turn. */
export function trackingTopology({ places = SQUARE, at = [7, 12], own = [{}], ...keys } = {}) {
  return {
    steps: 60,
    model: {
      type: "constant-velocity",
      dt: 0.1,
      noise: { variance: 0.5 },
      initial: {
        mean: [{ re: at[0], im: at[1] }, 0],
        covariance: [
          [0.2, 0],
          [0, 1],
        ],
      },
    },
    network: { type: "ring", count: places.length },
    sensors: { type: "range", R: 0.01 },
    nodes: places.map((position, node) => ({ id: node + 1, position, ...own[node % own.length] })),
    ...keys,
  };
}

/** The filters know nothing of the start, wherever the model puts it. */
export const VAGUE = { assumed: { model: { initial: "vague" } } };
