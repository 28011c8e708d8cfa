import {
  believedModel,
  correlatedGroups,
  Decorrelator,
  type FilterModel,
  hasNonlinearSensors,
  type NonlinearRow,
  nonlinearRows,
  perChange,
  range,
  readingOffsets,
  readingRows,
  type System,
  sensorSize,
  stateSize,
  subsystems,
  WeightedMeasurements,
} from "@dackf/estimation";
import { WORK_IN_A_NANOSECOND } from "../engine/step-work.ts";
import type { TrueStates } from "./tracks.ts";

/**
 * What readings say of the state, as two n×n matrices in a row. The first is E[HᵀR⁻¹H]. The second is the same for the
 * combinations of readings that have no noise, and only its span matters. That of independent sensors adds up.
 */
export type Information = Float64Array;

export function noInformation(system: System): Information {
  return new Float64Array(2 * (2 * stateSize(system)) ** 2);
}

/** Sensors whose noise is independent of all the others'. */
export class SensorGroup {
  private readonly model: FilterModel;
  private readonly isLinear: boolean;
  private readonly nonlinearAt: (step: number) => readonly NonlinearRow[];
  private readonly readings: Float64Array;
  private readonly zeros: Float64Array;
  private whitening?: { readonly noise: Float64Array; readonly measurements: WeightedMeasurements };

  /** `rows` are the places of its readings among all the readings. */
  constructor(
    private readonly system: System,
    readonly members: readonly number[],
    private readonly rows: readonly number[],
  ) {
    this.model = believedModel(system, { widelyLinear: true, crossTerms: true });
    this.isLinear = !hasNonlinearSensors(system);
    this.nonlinearAt = perChange(system.sensors, (step) => nonlinearRows(system, step));
    this.readings = new Float64Array(rows.length);
    this.zeros = new Float64Array(rows.length);
  }

  /** About what each true state costs at a step. A greatest range changes who reads, and then the noise is factored again. */
  get work(): number {
    const { length } = this.rows;
    const hasRange = this.system.sensors.some(([{ value }]) => value.nonlinear?.maxRange !== undefined);
    const perRow = 10 * stateSize(this.system) + length / 2 + (hasRange ? length ** 2 / 20 : 0);
    return WORK_IN_A_NANOSECOND * (250 + length * perRow);
  }

  /** Adds the mean over the states. `gaps` is laid out as all the readings, with NaN for those that do not count. */
  addMean(total: Information, step: number, { states, areDrawn }: TrueStates, gaps: Float64Array): Information {
    const { readings, rows, zeros } = this;
    if (rows.every((row) => Number.isNaN(gaps[row]))) return total;
    const nonlinear = areDrawn ? this.nonlinearAt(step) : [];
    const used = this.isLinear ? states.slice(0, 1) : states;
    for (const state of used) {
      for (let at = 0; at < rows.length; at++) readings[at] = gaps[rows[at]];
      for (const { row, response } of nonlinear) if (!response.reaches(state)) readings.fill(Number.NaN, row, row + 2);
      const sensor = this.model.sensorAt(step, { estimate: state, covariance: () => zeros });
      if (this.whitening?.noise !== sensor.R)
        this.whitening = { noise: sensor.R, measurements: new WeightedMeasurements(new Decorrelator(sensor)) };
      const { noisy, exact, hasExact } = this.whitening.measurements.of(readings, zeros);
      addSquares(total, 0, noisy, state.length, 1 / used.length);
      if (hasExact) addSquares(total, total.length / 2, exact, state.length, 1 / used.length);
    }
    return total;
  }
}

/** Adds weight × hᵀh for each row h of a triangle. */
function addSquares(
  total: Information,
  start: number,
  { values, width }: { readonly values: Float64Array; readonly width: number },
  n: number,
  weight: number,
): void {
  for (let row = 0; row < n; row++) {
    if (values[row * width + row] === 0) continue;
    for (let i = row; i < n; i++)
      for (let j = row; j < n; j++)
        total[start + i * n + j] += weight * values[row * width + i] * values[row * width + j];
  }
}

export function sensorGroups(system: System): SensorGroup[] {
  const [offsets, subsystem] = [readingOffsets(system), subsystems(system)];
  const rowsOf = (sensor: number) => readingRows(offsets, sensor);
  return (system.common ? [range(system.sensors.length)] : correlatedGroups(system))
    .map((members) => members.filter((sensor) => sensorSize(system, sensor) > 0))
    .filter((members) => members.length > 0)
    .map((members) => new SensorGroup(subsystem(members), members, members.flatMap(rowsOf)));
}
