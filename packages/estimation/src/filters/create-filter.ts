import { believedModel, type ModelAssumptions } from "../model/filter-model.ts";
import type { System } from "../model/system.ts";
import { ComplexFilter } from "./complex-filter.ts";
import { DualFilter } from "./dual-filter.ts";
import type { Filter, UpdateForm } from "./filter.ts";

export const ARITHMETICS = ["dual", "complex"] as const;
export type Arithmetic = (typeof ARITHMETICS)[number];

/** The filter of a node that can hear all of `system`'s sensors. By default it believes the whole model. */
export function createFilter(
  system: System,
  {
    widelyLinear = true,
    crossTerms = true,
    linearise,
    form = "gain",
    patterns,
  }: Partial<ModelAssumptions> & { readonly form?: UpdateForm; readonly patterns?: number } = {},
  arithmetic: Arithmetic = "dual",
): Filter {
  const model = believedModel(system, { widelyLinear, crossTerms, linearise });
  // The dual path always sums the sensors' information, as a square root, so one class serves both forms.
  return arithmetic === "dual" ? new DualFilter(model, patterns) : new ComplexFilter(model, { widelyLinear, form });
}
