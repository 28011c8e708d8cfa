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
      const stateLanes = Math.min(lanes, size - first);
      numbers.fill(0, 0, inputs * LANES);
      for (let row = 0; row < size; row++) {
        for (let lane = 0; lane < stateLanes; lane++) numbers[row * LANES + lane] = matrix[row * size + first + lane];
      }
      for (let lane = Math.max(0, stateLanes); lane < lanes; lane++) numbers[(first + lane) * LANES + lane] = 1;
      const result = workspace.run() * LANES;
      for (let lane = 0; lane < lanes; lane++) {
        const at = (first + lane) * outputs;
        for (let row = 0; row < outputs; row++) half[at + row] = numbers[result + row * LANES + lane];
      }
    }

    // S = T halfᵀ. `half` is stored transposed.
    const next = outputs === size ? matrix : new Float64Array(outputs * outputs);
    for (let first = 0; first < outputs; first += LANES) {
      const lanes = Math.min(LANES, outputs - first);
      for (let row = 0; row < inputs; row++) {
        for (let lane = 0; lane < lanes; lane++) numbers[row * LANES + lane] = half[row * outputs + first + lane];
      }
      const result = workspace.run() * LANES;
      for (let row = 0; row < outputs; row++) {
        for (let lane = 0; lane < lanes; lane++)
          next[row * outputs + first + lane] = numbers[result + row * LANES + lane];
      }
    }
    this.matrix = next;
    this.size = outputs;
  }
}
