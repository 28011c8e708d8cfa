import { damageWarning, type StoredRun, type Survey } from "@dackf/runtime/folder";
import { remark } from "./output/text.ts";

/** Checks a run folder for a command, and tells the user if only a part of it can be used. */
export function surveyAloud(run: StoredRun): Survey {
  const survey = run.survey();
  warnOfDamage(survey);
  return survey;
}

export function warnOfDamage(survey: Survey): void {
  const warning = damageWarning(survey);
  if (warning) remark(`warning: ${warning}`);
}
