import { ALGORITHM_TRAITS, type Algorithm, type Arithmetic } from "../algorithms.ts";
import { believedModel } from "../model/filter-model.ts";
import type { System } from "../model/system.ts";
import { ComplexFilter } from "./complex-filter.ts";
import { DualFilter } from "./dual-filter.ts";
import type { Filter } from "./filter.ts";

/** The filter of a node that can hear all of `system`'s sensors. */
export function createFilter(system: System, algorithm: Algorithm, arithmetic: Arithmetic): Filter {
  const traits = ALGORITHM_TRAITS[algorithm];
  const model = believedModel(system, traits);
  // The dual path always sums the sensors' information, as a square root, so one class serves both forms.
  return arithmetic === "dual" ? new DualFilter(model) : new ComplexFilter(model, traits);
}
