import { LANES } from "../linear/kernels.ts";
import type { Program } from "../linear/program.ts";
import { sharedWorkspace } from "../linear/workspace.ts";
import { ONE } from "../linear/world-rows.ts";

/** E{s sᵀ} of the whole network's state s. Since s starts with the constant 1, its first column holds the means. */
export class Moments {
  private size = 1;
  private matrix = Float64Array.of(1);
  private half = new Float64Array(0);

  at(row: number, col: number): number {
    return this.matrix[row * this.size + col];
  }

  mean(row: number): number {
    return this.at(row, ONE);
  }

  /** E|e|² of the complex error whose real part is at `row`. */
  meanSquare(row: number): number {
    return Math.max(0, this.at(row, row) + this.at(row + 1, row + 1));
  }

  /** S ← T [S, 0; 0, I] Tᵀ, where T is the chain's map of the state and the fresh normals. */
  apply(chain: readonly Program[]): void {
    const workspace = sharedWorkspace();
    workspace.load(chain);
    const { numbers } = workspace;
    const { size } = this;
    const inputs = size + chain[0].normals;
    const { outputs } = chain[chain.length - 1];
    if (this.half.length < inputs * outputs) this.half = new Float64Array(inputs * outputs);
    const { half, matrix } = this;

    // half = T [S, 0; 0, I], sixteen columns at a time
    for (let first = 0; first < inputs; first += LANES) {
      const lanes = Math.min(LANES, inputs - first);
      const stateLanes = Math.max(0, Math.min(lanes, size - first));
      numbers.fill(0, 0, inputs * LANES);
      copyBlock(size, stateLanes, matrix, first, size, numbers, 0, LANES, 1);
      for (let lane = stateLanes; lane < lanes; lane++) numbers[(first + lane) * LANES + lane] = 1;
      copyBlock(outputs, lanes, numbers, workspace.run() * LANES, LANES, half, first * outputs, 1, outputs);
    }

    // S = T halfᵀ. `half` is stored transposed.
    const next = outputs === size ? matrix : new Float64Array(outputs * outputs);
    for (let first = 0; first < outputs; first += LANES) {
      const lanes = Math.min(LANES, outputs - first);
      copyBlock(inputs, lanes, half, first, outputs, numbers, 0, LANES, 1);
      copyBlock(outputs, lanes, numbers, workspace.run() * LANES, LANES, next, first, outputs, 1);
    }
    this.matrix = next;
    this.size = outputs;
  }
}

/** Copies part of a matrix that is `width` wide. In the target, rows are `down` apart, and columns `across`. */
function copyBlock(
  rows: number,
  cols: number,
  source: Float64Array,
  from: number,
  width: number,
  target: Float64Array,
  to: number,
  down: number,
  across: number,
): void {
  for (let row = 0; row < rows; row++, from += width, to += down)
    for (let col = 0, at = to; col < cols; col++, at += across) target[at] = source[from + col];
}
