/** The user's input is wrong. The message says what and where, and is shown without a stack trace. */
export class InputError extends Error {
  override name = "InputError";
}

/** A run could not go on. The message says why, and is shown without a stack trace. */
export class RunError extends Error {
  override name = "RunError";
}

export class OverflowError extends RunError {
  constructor(
    step: number,
    subject: string,
    cause = "The model grows without bound: check F and A, or run fewer steps",
  ) {
    super(`${subject} overflowed at step ${step}. ${cause}`);
  }
}

/** An estimate overflowed, while the true state did not. */
export class FilterOverflow extends OverflowError {}

/** A value past this counts as an overflow, which leaves room to square errors and add them up. */
export const LARGEST_VALUE = 1e150;

export function isInRange(value: number): boolean {
  return Math.abs(value) < LARGEST_VALUE;
}

export function areInRange(values: Float64Array): boolean {
  for (let at = 0; at < values.length; at++) if (!isInRange(values[at])) return false;
  return true;
}
