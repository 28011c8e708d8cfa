import { Random, RandomPurpose, range } from "@dackf/estimation";
import { firstWordOf, LANES, STREAM_STRIDE, STREAM_WORDS } from "../linear/kernels.ts";
import type { Program } from "../linear/program.ts";
import { sharedWorkspace, type Workspace } from "../linear/workspace.ts";
import type { TrialStep } from "./trial-step.ts";

/** Many trials of one network, sixteen to a batch. Trial t has the noise of `simulatedWorld(system, seed, t)`. */
export class TrialSet {
  /** After a step: `squares[c * capacity + trial]`, and likewise `means` for each real part. */
  readonly squares: Float64Array;
  readonly means: Float64Array;
  readonly nees: Float64Array;
  readonly capacity: number;
  /** For each batch, its rows. */
  readonly states: Float64Array[];
  private readonly stateStreams: Int32Array[];
  private readonly sensorStreams: Int32Array[];

  constructor(
    start: Program,
    size: number,
    { seed, first, count }: { readonly seed: number; readonly first: number; readonly count: number },
    private readonly workspace: Workspace = sharedWorkspace(),
  ) {
    this.capacity = LANES * Math.ceil(count / LANES);
    this.squares = new Float64Array(size * this.capacity);
    this.means = new Float64Array(2 * size * this.capacity);
    this.nees = new Float64Array(this.capacity);
    [this.stateStreams, this.sensorStreams] = [RandomPurpose.state, RandomPurpose.sensors].map((purpose) =>
      range(this.capacity / LANES).map((batch) => {
        const words = new Int32Array(STREAM_WORDS);
        for (let lane = 0; lane < LANES; lane++)
          new Random(seed, purpose, first + batch * LANES + lane).saveTo(words, firstWordOf(lane), STREAM_STRIDE);
        return words;
      }),
    );
    this.states = range(this.capacity / LANES).map(() => new Float64Array(start.outputs * LANES).fill(1, 0, LANES));
    this.advance({ programs: [start], stateNormals: start.normals, readouts: [] });
  }

  advance({ programs, stateNormals, readouts }: TrialStep): void {
    const { workspace, states } = this;
    workspace.load(
      programs,
      readouts.map(({ program }) => program),
    );
    const { numbers } = workspace;
    const { stateRows, normals } = programs[0];
    for (let batch = 0; batch < states.length; batch++) {
      const state = states[batch];
      numbers.set(state.length === stateRows * LANES ? state : state.subarray(0, stateRows * LANES));
      workspace.drawNormals(this.stateStreams[batch], stateRows, stateNormals);
      workspace.drawNormals(this.sensorStreams[batch], stateRows + stateNormals, normals - stateNormals);
      const result = workspace.run();
      state.set(numbers.subarray(result * LANES, result * LANES + state.length));
      for (let at = 0, from = result; at < readouts.length; at++) {
        const { program, kind, into } = readouts[at];
        const out = workspace.read(at, kind, from);
        if (into) this.collect(out, program.outputs, this[into], batch);
        from = into ? result : out;
      }
    }
  }

  private collect(firstRow: number, rows: number, into: Float64Array, batch: number): void {
    const { numbers } = this.workspace;
    for (let row = 0; row < rows; row++) {
      const from = (firstRow + row) * LANES;
      const to = row * this.capacity + batch * LANES;
      for (let lane = 0; lane < LANES; lane++) into[to + lane] = numbers[from + lane];
    }
  }
}
