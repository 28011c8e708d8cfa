import { range, stateSize } from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";
import type { StepConditions } from "../history.ts";
import { ErrorRecursion, type LinearStep } from "../linear/error-recursion.ts";
import { Moments } from "./moments.ts";
import { type Theory, type TheoryStep, theoryStepOf } from "./theory-step.ts";

/** Carries the exact second moments of all the network's errors from step to step. */
export class ExactErrors implements Theory {
  readonly recursion: ErrorRecursion;
  readonly moments = new Moments();
  /** The maps of the last step. */
  last?: LinearStep;
  private readonly components: number[];

  constructor(scenario: Scenario) {
    this.components = range(stateSize(scenario.system));
    this.recursion = new ErrorRecursion(scenario);
    this.moments.apply([this.recursion.start()]);
  }

  get step(): number {
    return this.recursion.step;
  }

  /** `onLocal` gets the errors before diffusion. */
  next(conditions: StepConditions, onLocal?: (local: TheoryStep) => void): TheoryStep {
    this.last = this.recursion.next(conditions);
    const { programs, errorRows } = this.last;
    if (onLocal) {
      this.moments.apply(programs.slice(0, 1));
      onLocal(this.read(errorRows));
    }
    const rest = onLocal ? programs.slice(1) : programs;
    if (rest.length > 0) this.moments.apply(rest);
    return this.read(errorRows);
  }

  read(errorRows: LinearStep["errorRows"]): TheoryStep {
    const { moments, components } = this;
    const nodes = errorRows.map((row) =>
      row === undefined
        ? undefined
        : {
            mse: components.map((at) => moments.meanSquare(row + 2 * at)),
            byPart: range(2 * components.length).map((at) => Math.max(0, moments.at(row + at, row + at))),
            meanError: range(2 * components.length).map((at) => moments.mean(row + at)),
          },
    );
    return theoryStepOf(this.step, nodes);
  }
}
