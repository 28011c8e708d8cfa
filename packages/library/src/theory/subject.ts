import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { knownTrack, observedConditions, type StepConditions, type Study } from "@dackf/analysis";
import { InputError, type WeightRule } from "@dackf/estimation";
import { plural } from "@dackf/formats";
import { endingAt, patternTranslator, type Scenario } from "@dackf/protocol";
import { damageWarning, FILES, StoredRun } from "@dackf/runtime/folder";
import { bundledNames } from "../paths.ts";
import { withFilter } from "../with-filter.ts";

/** What the theory is worked out for: a topology, or a run that has happened. */
export interface Subject extends Study {
  /** For a run folder: what really happened, as a filter of this kind would have met it. */
  realSteps?(scenario: Scenario): Iterator<StepConditions, void>;
}

/** A folder that merely has the name of a bundled topology does not hide that topology. */
export function isRunFolder(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isDirectory()) return false;
  return existsSync(join(path, FILES.scenario)) || !bundledNames().includes(path);
}

export function subjectOfRun(
  folder: string,
  { steps, weights }: { readonly steps?: number; readonly weights?: string },
  onRemark: (remark: string) => void,
): Subject {
  const run = new StoredRun(folder);
  const survey = run.survey();
  const damage = damageWarning(survey);
  if (damage) onRemark(`warning: ${damage}`);
  const last = steps ?? survey.steps;
  if (survey.steps === 0 || last > survey.steps)
    throw new InputError(`${folder} has only ${plural(survey.steps, "finished step")}`);
  const scenario = endingAt(run.scenario, last);
  return {
    scenario: weights ? withFilter(scenario, { weights: weights as WeightRule }) : scenario,
    track: knownTrack(scenario, () => Array.from(run.steps({ upTo: last }), ({ truth }) => truth)),
    *realSteps(other) {
      const translate = patternTranslator(run.scenario, other);
      for (const { pattern, readings } of run.steps({ upTo: last }))
        yield observedConditions({ pattern: translate(pattern), readings });
    },
  };
}
