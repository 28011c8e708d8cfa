import { isInRange, RunError } from "../errors.ts";
import type { NonlinearSensor, SensorNode } from "./interface.ts";

const spelt = (value: unknown) =>
  typeof value === "object" && value !== null
    ? isList(value)
      ? `[${Array.from(value).join(", ")}]`
      : "an object"
    : typeof value === "string"
      ? JSON.stringify(value)
      : String(value);

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || value instanceof Float64Array;
}

const isNumber = (value: unknown): value is number => typeof value === "number" && isInRange(value);

/** A list of one stands for its entry, since that is how a reading or a matrix of one row is often written. */
const unwrapped = (value: unknown) => (isList(value) && value.length === 1 ? value[0] : value);

/** A user's sensor at one node. It gets its own copy of the state, and what it returns or throws is named as its own. */
export function guardedSensor(own: NonlinearSensor, { id }: SensorNode): NonlinearSensor {
  function checked<Value>(
    part: keyof NonlinearSensor,
    given: ArrayLike<number>,
    call: () => unknown,
    isSound: (value: unknown) => value is Value,
    expected = "a finite number",
  ): Value {
    const refuse = (flaw: string): never => {
      throw new RunError(`the ${part} of the sensor ${own.sensor}, given ${spelt(given)} at node ${id}, ${flaw}`);
    };
    let value: unknown;
    try {
      value = call();
    } catch (error) {
      const place = error instanceof Error && error.stack?.split("\n").find((line) => /^\s+at /.test(line));
      refuse(`threw ${String(error)}${place ? `\n${place}` : ""}`);
    }
    if (isSound(value)) return value;
    const inner = unwrapped(value);
    return isSound(inner) ? inner : refuse(`must return ${expected}, and returned ${spelt(value)}`);
  }

  return {
    sensor: own.sensor,
    measure: (state, node) => checked("measure", state, () => own.measure(state.slice(), node), isNumber),
    jacobian:
      own.jacobian &&
      ((state, node) =>
        checked(
          "jacobian",
          state,
          () => own.jacobian?.(state.slice(), node),
          (value): value is number[] =>
            isList(value) && value.length <= state.length && Array.from(value).every(isNumber),
          `a list of up to ${state.length} finite numbers`,
        )),
    residual:
      own.residual &&
      ((measured, predicted) =>
        checked("residual", [measured, predicted], () => own.residual?.(measured, predicted), isNumber)),
  };
}
