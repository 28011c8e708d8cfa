import { InputError as Input, RunError as Run } from "@dackf/estimation";

/** Thrown for bad input. Its message says what is wrong, and where. */
export const InputError: new (message?: string) => Error = Input;

/** Thrown when a run cannot go on, as after an overflow. */
export const RunError: new (message?: string) => Error = Run;
