import { type BuiltInSensor, distanceTo, ON_TOP } from "./built-in.ts";

/** d */
export const rangeSensor: BuiltInSensor = {
  sensor: "range",
  defaultScale: 1,
  measure: distanceTo,
  jacobian(state, node) {
    const d = Math.max(distanceTo(state, node), ON_TOP);
    return [(state[0] - node.position[0]) / d, (state[1] - node.position[1]) / d];
  },
  distanceAt: (measured) => measured,
};
