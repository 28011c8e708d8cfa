/** Counts the steps in a row in which something held. A step may have several updates, or none. */
export class Streak {
  /** Of the steps before this one. */
  length = 0;
  private held?: boolean;

  /** Like a belief, it goes on from the last step only if that was recorded. */
  begin(start: StepStart): void {
    if (start === "prior") this.length = 0;
    // A step with no reading changes nothing.
    else if (start === "last step" && this.held !== undefined) this.length = this.held ? this.length + 1 : 0;
    this.held = undefined;
  }

  /** A window's older steps are calm for a while after a jump, and must not hide it, so once in a step is enough. */
  note(holds: boolean): void {
    this.held ||= holds;
  }
}

/** What a step goes on from. */
export type StepStart = "last step" | "step before" | "prior";
