import { damageWarning, type Survey } from "@dackf/runtime/folder";
import { remark } from "./output/text.ts";

/** Tells the user if only a part of a run folder can be used. */
export function warnOfDamage(survey: Survey): void {
  const warning = damageWarning(survey);
  if (warning) remark(`warning: ${warning}`);
}
