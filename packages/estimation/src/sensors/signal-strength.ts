import { type BuiltInSensor, distanceTo, ON_TOP } from "./built-in.ts";

/** −10 log₁₀ d, in decibels. Its scale is the exponent of the path loss, which is 2 in free space. */
export const signalStrengthSensor: BuiltInSensor = {
  sensor: "signal-strength",
  defaultScale: 2,
  measure: (state, node) => -10 * Math.log10(Math.max(distanceTo(state, node), ON_TOP)),
  jacobian(state, node) {
    const d = distanceTo(state, node);
    const slope = d < ON_TOP ? 0 : -10 / (Math.LN10 * d * d);
    return [slope * (state[0] - node.position[0]), slope * (state[1] - node.position[1])];
  },
  distanceAt: (measured) => 10 ** (-measured / 10),
};
