import { dualVector, fieldOf, pluginSensor, type Response, RunError, responseOf, type System } from "@dackf/estimation";
import { rounded } from "@dackf/formats";

/** Differences are good to far more digits than this, so a Jacobian that is off by this share is wrong. */
const MISFIT = 1e-3;
/** How far each of the state's numbers is moved from the prior's mean, in turn. They are nowhere special. */
const PROBES = [0.37, -0.61, 0.83];

/** What to say if a plug-in's sensor fails, or has a Jacobian that its own measure does not bear out, near the start. */
export function jacobianWarning(system: System): string | undefined {
  const firstOfEach = new Map(system.sensors.toReversed().map(([{ value }]) => [value.nonlinear?.type, value]));
  for (const [type, sensor] of firstOfEach) {
    const response = type && pluginSensor(type) && responseOf(sensor);
    if (!response) continue;
    const { radius } = fieldOf(system);
    const states = PROBES.map((_, probe) =>
      dualVector(system.initial.mean).map(
        (value, at) => value + PROBES[(probe + at) % PROBES.length] * (at < 2 ? radius || 1 : 1),
      ),
    );
    try {
      // One probe may lie on a kink.
      const [misfit, second] = states.flatMap((state) => misfitAt(response, state) ?? []);
      if (second)
        return `the jacobian of the sensor ${type} does not fit its measure function: ${misfit}. Mend it, or leave it out`;
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      return error.message;
    }
  }
  return undefined;
}

function misfitAt(response: Response, state: Float64Array): string | undefined {
  response.readingOf(state);
  const [given, found] = [
    response.writeGradient(state, state.slice()),
    response.writeDifferences(state, state.slice()),
  ];
  const spelt = (values: Float64Array) => `[${Array.from(values, (value) => rounded(value, 4)).join(", ")}]`;
  const isOff = Math.hypot(...given.map((value, at) => value - found[at])) > MISFIT * Math.hypot(...given, ...found);
  return isOff
    ? `at ${spelt(state)} it gives the slopes ${spelt(given)}, and finite differences give ${spelt(found)}`
    : undefined;
}
