import { areInRange, FilterOverflow } from "@dackf/estimation";
import { builtInNamed } from "../registry.ts";
import { settingsOf } from "../settings.ts";
import type { Briefing } from "./briefing.ts";

/** No option changes the covariance, so if that has overflowed too, the model is at fault. */
export function overflow(briefing: Briefing, step: number, covariance: Float64Array): FilterOverflow {
  const { algorithm, index, id } = briefing;
  const subject = index < 0 ? "the central filter" : `the filter of node ${id}`;
  const option = builtInNamed(algorithm)?.unstableOption;
  const value = option && settingsOf(briefing).options[option];
  if (!value || !areInRange(covariance)) return new FilterOverflow(step, subject);
  return new FilterOverflow(
    step,
    subject,
    `${algorithm} is unstable if its ${option} is too high, so try filter.options.${option} below ${value}`,
  );
}
