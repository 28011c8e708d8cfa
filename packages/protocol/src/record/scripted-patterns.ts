import { fateOf } from "../faults/fate.ts";
import { FaultScript } from "../faults/script.ts";
import { lastPhaseOf, type Scenario, talkingNeighbours } from "../scenario.ts";
import type { Pattern } from "./pattern.ts";

/** For each node, the step that its filter stands at, or undefined if it takes no part. */
export type Attendance = readonly (number | undefined)[];

/** Works out, without running any node, the patterns that a scenario's script leads to. */
export class ScriptedPatterns {
  readonly script: FaultScript;
  private readonly neighbours: number[][];
  private readonly known: number[];
  private step = 0;
  /** Whom each node hears in a step with no fault. */
  private everyone?: (readonly number[])[][];

  constructor(private readonly scenario: Scenario) {
    this.script = new FaultScript(scenario);
    this.neighbours = talkingNeighbours(scenario);
    this.known = scenario.nodes.map(() => 0);
  }

  /** The next step's pattern. `attendance` replaces the script's word on who takes part. */
  next(attendance?: Attendance): Pattern {
    const step = ++this.step;
    const { script, scenario, neighbours } = this;
    script.playUpTo(step, (fault) => {
      if (fault.kind === "kill") this.known[fault.node] = 0;
    });
    const known = attendance ?? this.known.map((last, node) => (script.nodes.status(node) === "up" ? last : undefined));
    const lastPhase = lastPhaseOf(scenario.filter);
    if (script.links.areUntouched && known.every((last) => last === step - 1)) {
      this.known.fill(step);
      this.everyone ??= neighbours.map((list) => new Array<readonly number[]>(lastPhase + 1).fill(list));
      return this.everyone.map((heard) => ({ known: step - 1, heard }));
    }
    const settings = { seed: scenario.seed, deadlineMs: scenario.clock.deadlineMs };
    const arrives = (from: number, to: number, phase: number) => {
      if (known[from] === undefined) return false;
      const impairment = script.links.impairment(to, from);
      return !impairment || fateOf({ from, to, step, phase }, impairment, settings) === "arrives";
    };
    // In the paper's algorithms, a joining node has no estimate to give, and takes only those that come with M.
    const isUsable = (from: number, to: number) =>
      scenario.filter.shape !== undefined ||
      (known[from] === step - 1 && (known[to] === step - 1 || arrives(to, from, 0)));

    return known.map((last, node) => {
      if (last === undefined) return undefined;
      this.known[node] = step;
      const heard: number[][] = [];
      for (let phase = 0; phase <= lastPhase; phase++) {
        heard.push(
          neighbours[node].filter((from) => arrives(from, node, phase) && (phase === 0 || isUsable(from, node))),
        );
      }
      return { known: last, heard };
    });
  }
}
