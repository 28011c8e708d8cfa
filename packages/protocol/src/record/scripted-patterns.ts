import { fateOf } from "../faults/fate.ts";
import { FaultScript } from "../faults/script.ts";
import { type Scenario, talkingNeighbours } from "../scenario.ts";
import type { Pattern } from "./pattern.ts";

/** For each node, the step that its filter stands at, or undefined if it takes no part. */
export type Attendance = readonly (number | undefined)[];

/** Works out, without running any node, the patterns that a scenario's script leads to. */
export class ScriptedPatterns {
  readonly script: FaultScript;
  private readonly neighbours: number[][];
  private readonly known: number[];
  private step = 0;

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
    const settings = { seed: scenario.seed, deadlineMs: scenario.clock.deadlineMs };
    const arrives = (from: number, to: number, phase: number) => {
      if (known[from] === undefined) return false;
      const impairment = script.links.impairment(to, from);
      return !impairment || fateOf({ from, to, step, phase }, impairment, settings) === "arrives";
    };
    // A joining node has no estimate to give, and takes only those that come with M.
    const isUsable = (from: number, to: number) =>
      known[from] === step - 1 && (known[to] === step - 1 || arrives(to, from, 0));

    return known.map((last, node) => {
      if (last === undefined) return undefined;
      this.known[node] = step;
      const heard: number[][] = [];
      for (let phase = 0; phase <= scenario.filter.rounds; phase++) {
        heard.push(
          neighbours[node].filter((from) => arrives(from, node, phase) && (phase === 0 || isUsable(from, node))),
        );
      }
      return { known: last, heard };
    });
  }
}
