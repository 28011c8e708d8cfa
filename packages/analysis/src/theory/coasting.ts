import { changeSteps, sensingTimelines } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import type { StepConditions } from "../history.ts";
import type { LinearStep } from "../linear/error-recursion.ts";
import { ExactErrors } from "./exact-errors.ts";
import { isSteady, type Theory, type TheoryStep } from "./theory-step.ts";

/** A little above the rounding of one step, so that a million steps of such drift would not show. */
const STILL = 1e-13;
const STILL_STEPS = 30;

/**
 * The exact errors, which are not worked out again while nothing changes and they have settled. Other parts of the state
 * go on moving meanwhile, such as the prior that a restart needs, so the steps are made up once anything does change.
 */
export class CoastingErrors implements Theory {
  step = 0;
  readonly exact: ExactErrors;
  private readonly changes: ReadonlySet<number>;
  private readonly patience: number;
  private worked?: { readonly conditions: StepConditions; readonly result: TheoryStep };
  private stillFor = 0;

  constructor(scenario: Scenario) {
    this.exact = new ExactErrors(scenario);
    const systems = [scenario.system, scenario.assumed ?? []].flat();
    const timelines = systems.flatMap((system) => [system.dynamics, ...sensingTimelines(system)]);
    this.changes = new Set(changeSteps([...timelines, scenario.designedWeights?.[0].schedule ?? []]));
    // An alarm's end changes the weights, with no change in the conditions.
    this.patience = STILL_STEPS + (scenario.designedWeights?.[0].alarmPhases ?? 0);
  }

  get last(): LinearStep | undefined {
    return this.exact.last;
  }

  next(conditions: StepConditions): TheoryStep {
    const { exact, worked } = this;
    const step = ++this.step;
    const isSame = worked !== undefined && !this.changes.has(step) && goesOn(worked.conditions, conditions, step);
    if (isSame && this.stillFor >= this.patience) return { ...worked.result, step };
    while (worked && exact.step < step - 1) {
      const { pattern, ...rest } = worked.conditions;
      exact.next({ ...rest, pattern: pattern.map((part) => part && { ...part, known: exact.step }) });
    }
    const result = exact.next(conditions);
    this.stillFor = isSame && isSteady(worked.result, result, STILL) ? this.stillFor + 1 : 0;
    this.worked = { conditions, result };
    return result;
  }
}

/** Whether the same nodes hear the same nodes and readings as before, and none is joining or stuck. */
function goesOn(before: StepConditions, now: StepConditions, step: number): boolean {
  const areEqual = (a: ArrayLike<number>, b: ArrayLike<number>) => {
    for (let at = 0; at < a.length; at++)
      if (a[at] !== b[at] && !(Number.isNaN(a[at]) && Number.isNaN(b[at]))) return false;
    return a.length === b.length;
  };
  return (
    before.stuck.length + now.stuck.length === 0 &&
    areEqual(before.readings, now.readings) &&
    now.pattern.every((part, node) => {
      const earlier = before.pattern[node];
      if (!part || !earlier) return part === earlier;
      const { known, heard } = part;
      return (
        known === step - 1 &&
        heard.length === earlier.heard.length &&
        heard.every((list, phase) => areEqual(list, earlier.heard[phase]))
      );
    })
  );
}
