import {
  type ComplexMatrix,
  covarianceFromDual,
  dualMap,
  isZero,
  range,
  submatrix,
  vectorFromDual,
} from "@dackf/estimation";
import { sum } from "../statistics.ts";
import { resolutionOf } from "./resolution.ts";
import { fitOffset } from "./robust-line.ts";
import { type Obstacle, type Sample, type SensorFit, tidied } from "./samples.ts";

/** Fits the offset and the noise of y = H x + B x* + offset + v, one real number of the reading at a time. */
export function fitLinear(samples: readonly Sample[]): SensorFit | Obstacle {
  const { sensor, truth, reading } = samples[0];
  const { rows, cols } = sensor.H;
  const seesMore = (view: ComplexMatrix) => !isZero(submatrix(view, range(rows), range(cols).slice(truth.length / 2)));
  const versions = [...new Set(samples.map((sample) => sample.sensor))];
  if (versions.some(({ H, B }) => seesMore(H) || seesMore(B))) return "beyond-truth";
  const views = new Map(versions.map((version) => [version, dualMap(version.H, version.B)]));

  const parts = range(reading.length).map((part) => {
    const points = samples.map((sample) => ({
      x: sample.truth.reduce(
        (seen, value, at) => seen + value * (views.get(sample.sensor)?.[2 * cols * part + at] ?? 0),
        0,
      ),
      y: sample.reading[part],
    }));
    // A real reading's imaginary part has no noise at all.
    if (part % 2 === 1 && points.every(({ x, y }) => x === 0 && y === 0))
      return { offset: 0, deviation: 0, isOutlier: [], residuals: points.map(() => 0) };
    const line = fitOffset(points, 1, resolutionOf(points.map(({ y }) => y)));
    return { ...line, residuals: points.map(({ x, y }) => y - x - line.offset) };
  });

  // The correlations are those of the readings with no outlying part, which always make a covariance.
  const sound = range(samples.length).filter((at) => !parts.some(({ isOutlier }) => isOutlier[at]));
  const products = parts.map((a) => parts.map((b) => sum(sound.map((at) => a.residuals[at] * b.residuals[at]))));
  const covariance = parts.flatMap((a, row) =>
    parts.map((b, col) => {
      const correlation = row === col ? 1 : products[row][col] / Math.sqrt(products[row][row] * products[col][col]);
      return (correlation || 0) * a.deviation * b.deviation;
    }),
  );
  const [R, U] = covarianceFromDual(covariance, rows);
  const offset = vectorFromDual(parts.map((part) => tidied(part.offset, part.deviation / 1000)));
  return { sensor: { ...sensor, offset, R, U }, outliers: samples.length - sound.length };
}
