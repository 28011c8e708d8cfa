import { hasPattern } from "../model/readings.ts";
import { NOISE_FLOOR, Parity } from "./parity.ts";
import { QuadraticForm } from "./quadratic-form.ts";
import type { SensorStack } from "./sensor-stack.ts";
import { sweep } from "./sweep.ts";

/** The others cannot check a reading of whose own precision they leave less than this share. */
const UNCHECKED = 1e-8;
/** A direction that is as precise as this has only the floor's noise, and so is no degree of freedom. */
const NOISELESS = 0.01 / NOISE_FLOOR;
const REMEMBERED_SETS = 4;
/** In deviations. */
const VAST = 1e11;

/** W for one set of readings, with the others swept out. */
interface Tableau {
  readonly present: Uint8Array;
  readonly matrix: Float64Array;
  usedAt: number;
}

/** Shared by every test in the process, since none holds it between calls. */
let predicted = new Float64Array(0);

/**
 * Measures how far each sensor's reading is from what the other readings predict, in squared deviations.
 * A set of readings is given as their residuals from any one state, with NaN for those that are not in it.
 */
export class PeerTest {
  /** Of the last distance. It is 0 if the others cannot check that sensor. */
  freedom = 0;
  private readonly parity: Parity;
  private readonly form: QuadraticForm;
  private readonly tableaux: Tableau[] = [];
  private readonly scaled: Float64Array;
  private readonly rows: Int32Array;
  private matrix: Float64Array;
  private residuals: Float64Array;
  private uses = 0;

  /** `sets` is how many sets of readings take turns in a step. */
  constructor(
    readonly stack: SensorStack,
    private readonly sets = 0,
  ) {
    this.parity = new Parity(stack);
    this.form = new QuadraticForm(stack.widest);
    this.rows = new Int32Array(stack.widest);
    this.scaled = new Float64Array(stack.width);
    this.matrix = this.parity.W;
    this.residuals = this.scaled;
  }

  /** Writes the readings' residuals, unless rounding would pass for disagreement in them. It says whether it did. */
  findResiduals(readings: Float64Array, estimate: ArrayLike<number>, into: Float64Array): boolean {
    const { scales } = this.parity;
    this.stack.residuals(readings, estimate, into);
    let isEstimateVast = false;
    let vastLead = 0;
    for (let sensor = 0; sensor < this.stack.count; sensor++) {
      let size = -1;
      for (let row = this.stack.offsets[sensor]; row < this.stack.offsets[sensor + 1]; row++) {
        if (Number.isNaN(readings[row])) continue;
        isEstimateVast ||= Math.abs(readings[row] - into[row]) * scales[row] > VAST;
        size = Math.max(size, Math.abs(readings[row]) * scales[row]);
      }
      if (size >= 0) vastLead += size > VAST ? 1 : -1;
    }
    if (vastLead > 0) return false;
    if (!isEstimateVast) return true;
    // Only the estimate has gone wild, and any other state serves as well.
    this.stack.residuals(readings, new Float64Array(estimate.length), into);
    return true;
  }

  /** Chooses the set that `distance`, `addDeviation` and `predictTheRest` are about. */
  choose(residuals: Float64Array): void {
    const { scaled } = this;
    const { scales } = this.parity;
    for (let row = 0; row < scaled.length; row++) scaled[row] = residuals[row] * scales[row] || 0;
    this.residuals = residuals;
    this.matrix = this.tableauOf(residuals).matrix;
  }

  /** gₖᵀ Wₖₖ⁺ gₖ, where g = W ν. */
  distance(sensor: number, matrix = this.matrix): number {
    const { form } = this;
    const size = this.fillForm(sensor, matrix);
    const distance = form.evaluate(size);
    let freedom = 0;
    for (let i = 0; i < size; i++) if (form.pivot(i) > 0 && form.pivot(i) < NOISELESS) freedom++;
    this.freedom = form.rank > 0 ? Math.max(1, freedom) : 0;
    return distance;
  }

  /** Adds gₖ and Wₖₖ, in the reading's own units, to sums whose solution is the sensor's bias. */
  addTowardsBias(sensor: number, weight: number, pulls: Float64Array, precisions: Float64Array): void {
    const { form, rows } = this;
    const { scales } = this.parity;
    const start = this.stack.offsets[sensor];
    const size = this.fillForm(sensor, this.matrix);
    for (let i = 0; i < size; i++) {
      pulls[rows[i] - start] += weight * form.vector[i] * scales[rows[i]];
      for (let j = 0; j <= i; j++)
        precisions[(rows[i] - start) * pulls.length + rows[j] - start] +=
          weight * form.matrix[i * size + j] * scales[rows[i]] * scales[rows[j]];
    }
  }

  /** After `distance`: writes the numbers whose squares make it up. Those of a sound sensor are independent unit normals. */
  standardise(into: Float64Array): Float64Array {
    const { form } = this;
    for (let at = 0; at < into.length; at++)
      into[at] = at < form.size && form.pivot(at) > 0 ? form.vector[at] / Math.sqrt(form.pivot(at)) : 0;
    return into;
  }

  /** Adds `factor` times what sets a sensor's reading apart from the others' to its rows of `into`. */
  addDeviation(sensor: number, factor: number, into: Float64Array): void {
    this.distance(sensor);
    const deviation = this.form.solve();
    const { offsets } = this.stack;
    for (let row = offsets[sensor], at = 0; row < offsets[sensor + 1]; row++)
      if (!Number.isNaN(this.residuals[row])) into[row] += (factor * deviation[at++]) / this.parity.scales[row];
  }

  /** Fills the gaps in the chosen residuals with what the others predict. */
  predictTheRest(): void {
    const { residuals, scaled, matrix } = this;
    for (let row = 0; row < scaled.length; row++) {
      if (!Number.isNaN(residuals[row])) continue;
      let total = 0;
      for (let col = 0; col < scaled.length; col++) total -= matrix[row * scaled.length + col] * scaled[col];
      residuals[row] = total / this.parity.scales[row];
    }
  }

  /** (H P Hᵀ + R)⁻¹ for the chosen set, to give to `distance` in place of W. It lasts until any test's next call. */
  withPrediction(P: Float64Array): Float64Array {
    const { width } = this.stack;
    if (predicted.length !== width * width) predicted = new Float64Array(width * width);
    this.parity.withPrediction(P, predicted);
    for (let row = 0; row < width; row++) if (Number.isNaN(this.residuals[row])) sweep(predicted, width, row);
    return predicted;
  }

  /** With gₖ and Wₖₖ, for those of a sensor's rows that are present. It returns their number. */
  private fillForm(sensor: number, matrix: Float64Array): number {
    const { form, rows, scaled, residuals } = this;
    const { offsets, width } = this.stack;
    let size = 0;
    for (let row = offsets[sensor]; row < offsets[sensor + 1]; row++)
      if (!Number.isNaN(residuals[row])) rows[size++] = row;
    for (let i = 0; i < size; i += 2) {
      const first = rows[i] * width;
      const second = first + width;
      let re = 0;
      let im = 0;
      for (let col = 0; col < width; col += 2) {
        re += matrix[first + col] * scaled[col] + matrix[first + col + 1] * scaled[col + 1];
        im += matrix[second + col] * scaled[col] + matrix[second + col + 1] * scaled[col + 1];
      }
      form.vector[i] = re;
      form.vector[i + 1] = im;
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) form.matrix[i * size + j] = matrix[rows[i] * width + rows[j]];
      form.negligible[i] = UNCHECKED * this.parity.precisions[rows[i]];
    }
    return size;
  }

  /** It depends only on which readings are missing, so the last few are remembered. */
  private tableauOf(residuals: Float64Array): Tableau {
    const { tableaux } = this;
    const { width } = this.stack;
    let found: Tableau | undefined;
    for (let at = 0; !found && at < tableaux.length; at++)
      if (hasPattern(residuals, tableaux[at].present)) found = tableaux[at];
    if (!found) {
      if (tableaux.length < REMEMBERED_SETS + this.sets)
        tableaux.push({ present: new Uint8Array(width / 2), matrix: new Float64Array(width * width), usedAt: 0 });
      found = tableaux.reduce((stalest, each) => (each.usedAt < stalest.usedAt ? each : stalest));
      found.matrix.set(this.parity.W);
      for (let row = 0; row < width; row++) {
        found.present[row >> 1] = Number(!Number.isNaN(residuals[row]));
        if (!found.present[row >> 1]) sweep(found.matrix, width, row, UNCHECKED * this.parity.precisions[row]);
      }
    }
    found.usedAt = ++this.uses;
    return found;
  }
}
