import type { Allocate } from "@dackf/estimation";

/**
 * Uses a step's arrays again two steps later, since making them is a large part of a small filter's work.
 * It suits only an algorithm that keeps no array for longer than from one step to the next.
 */
export class StepMemory {
  private current: Float64Array[] = [];
  private kept: Float64Array[] = [];
  private used = 0;

  readonly allocate: Allocate = (length) => {
    const at = this.used++;
    if (this.current[at]?.length !== length) this.current[at] = new Float64Array(length);
    return this.current[at];
  };

  /** If the last step is kept, so are its arrays. Otherwise those of the kept step before it stay. */
  beginStep(isLastKept: boolean): void {
    if (isLastKept) [this.current, this.kept] = [this.kept, this.current];
    this.used = 0;
  }
}
