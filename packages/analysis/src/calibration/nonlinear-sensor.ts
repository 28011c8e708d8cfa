import { builtInSensor, complexMatrix, hasScale, type Nonlinearity, Response, sensorNamed } from "@dackf/estimation";
import { best, mean, median, quantile, sum } from "../statistics.ts";
import { resolutionOf } from "./resolution.ts";
import { type FittedLine, fitLine, fitOffset, type Point, residualOf, sampleOf } from "./robust-line.ts";
import { type Obstacle, type Sample, type ScaleDoubt, type SensorFit, tidied } from "./samples.ts";

/** The middle 90% of the measure must span this many of the noise's deviations, and this share of its own size. */
const LEAST_SPAN = { deviations: 1, share: 0.05 };
/** A scale's standard error, as a share of it: above `most` it is of no use, and below `sure` it needs no test. */
const SCALE_ERROR = { most: 0.1, sure: 0.005 };

/** Fits reading = offset + scale × measure(truth) + noise. */
export function fitNonlinear(
  samples: readonly Sample[],
  nonlinear: Nonlinearity,
  stateSize: number,
): SensorFit | Obstacle {
  const measured = pointsOf(samples, nonlinear, stateSize);
  if (!measured) return "beyond-truth";
  const wraps = sensorNamed(nonlinear.type, nonlinear.plugin).residual !== undefined;
  const response = new Response(nonlinear, 0);
  const points = wraps ? unwrapped(measured, response, nonlinear.scale) : measured;
  const resolution = resolutionOf(measured.map(({ y }) => y));

  const free = wraps ? undefined : fitLine(points, resolution);
  const doubt = wraps ? "wraps" : free ? doubtOf(free, nonlinear) : "still";
  const line = free && !doubt ? free : fitOffset(points, nonlinear.scale, resolution);
  const tolerance = line.deviation / 1000;
  const reach = line.kept.reduce((most, { x }) => Math.max(most, Math.abs(x)), 0);
  const scale = doubt ? nonlinear.scale : tidied(line.slope, tolerance / reach);
  const [offset, R] = [tidied(response.wrapped(line.offset), tolerance), tidied(line.deviation ** 2)].map((re) =>
    complexMatrix(1, 1, () => ({ re, im: 0 })),
  );
  return {
    sensor: { ...samples[0].sensor, offset, R, U: R, nonlinear: { ...nonlinear, scale } },
    outliers: line.isOutlier.filter(Boolean).length,
    isScaleFitted: !doubt,
    ...(doubt && hasScale(nonlinear.type) && { scaleDoubt: doubt }),
  };
}

/** Each reading against the measure of the truth. Absent if that depends on components which the truth lacks. */
function pointsOf(samples: readonly Sample[], first: Nonlinearity, stateSize: number): Point[] | undefined {
  const responses = new Map(
    [...new Set(samples.map(({ sensor }) => sensor))].map((sensor) => [
      sensor,
      new Response({ ...(sensor.nonlinear ?? first), scale: 1 }, 0),
    ]),
  );
  const measure = ({ sensor, truth }: Sample, filler: number) => {
    const state = Float64Array.from({ length: 2 * stateSize }, (_, at) => truth[at] ?? filler * Math.sqrt(at));
    return responses.get(sensor)?.readingOf(state) ?? Number.NaN;
  };
  const points = samples.map((sample) => ({ x: measure(sample, 1), y: sample.reading[0] }));
  return samples.every((sample, at) => measure(sample, -0.3) === points[at].x) ? points : undefined;
}

/** Moves each reading by whole turns, to where most of them agree on an offset. */
function unwrapped(points: readonly Point[], response: Response, scale: number): Point[] {
  const away = (offset: number, { x, y }: Point) => response.residual(y - offset, scale * x);
  const sample = sampleOf(points, 200);
  const offsets = sample.map((point) => away(0, point));
  const centre = best(offsets, (offset) => -median(sample.map((point) => Math.abs(away(offset, point))))) ?? 0;
  return points.map((point) => ({ x: point.x, y: centre + scale * point.x + away(centre, point) }));
}

function doubtOf(line: FittedLine, { type, scale }: Nonlinearity): ScaleDoubt | undefined {
  const { slope, deviation, kept } = line;
  const measures = kept.map(({ x }) => x);
  const span = quantile(measures, 0.95) - quantile(measures, 0.05);
  const swing = span * Math.max(Math.abs(slope), Math.abs(scale));
  // Over a short span, the truth's own error flattens the line, however many readings there are.
  if (!(span > LEAST_SPAN.share * Math.abs(median(measures)) && swing > LEAST_SPAN.deviations * deviation))
    return "still";
  const error = slopeError(line);
  if (!(error < SCALE_ERROR.most * Math.abs(slope))) return "uncertain";
  if (builtInSensor(type) && slope * scale < 0) return "contrary";
  return error > SCALE_ERROR.sure * Math.abs(slope) && Math.abs(slope - scale) < 2 * error ? "agrees" : undefined;
}

/** Real errors last from one reading to the next, as reflections do, so many readings count as few. */
function slopeError(line: FittedLine): number {
  const { kept, deviation } = line;
  const residuals = kept.map((point) => residualOf(line, point));
  const lagged = sum(residuals.slice(1).map((value, at) => value * residuals[at]));
  const memory = Math.max(0, lagged / sum(residuals.map((value) => value ** 2)) || 0);
  const centre = mean(kept.map(({ x }) => x));
  const spread = sum(kept.map(({ x }) => (x - centre) ** 2));
  return deviation * Math.sqrt((1 + memory) / (1 - memory) / spread);
}
