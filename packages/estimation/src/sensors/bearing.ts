import { type BuiltInSensor, ON_TOP } from "./built-in.ts";

const TURN = 2 * Math.PI;

/** arg(p − s): radians anticlockwise from the x axis. */
export const bearingSensor: BuiltInSensor = {
  sensor: "bearing",
  wraps: true,
  measure: (state, { position }) => Math.atan2(state[1] - position[1], state[0] - position[0]),
  jacobian(state, { position }) {
    const dx = state[0] - position[0];
    const dy = state[1] - position[1];
    const square = dx * dx + dy * dy;
    return square < ON_TOP * ON_TOP ? [0, 0] : [-dy / square, dx / square];
  },
  /** In [−π, π). */
  residual: (measured, predicted) => measured - predicted - TURN * Math.floor((measured - predicted) / TURN + 0.5),
};
