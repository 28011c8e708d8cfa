import {
  type ComplexMatrix,
  type Correlation,
  complexMatrix,
  constant,
  covarianceFromDual,
  type Link,
  type Random,
  range,
  type System,
  submatrix,
  zeros,
} from "@dackf/estimation";
import type { Scenario } from "@dackf/protocol";

export interface SystemShape {
  readonly sensors: number;
  /** No A, B or pseudocovariance. */
  readonly proper?: boolean;
  readonly independent?: boolean;
  /** The noises and the prior have less than full rank. */
  readonly singular?: boolean;
  /** The matrices change at this step. */
  readonly changesAt?: number;
}

function randomMatrix(random: Random, rows: number, cols: number, size = 1): ComplexMatrix {
  return complexMatrix(rows, cols, () => ({ re: size * random.normal(), im: size * random.normal() }));
}

/** The covariance and pseudocovariance of `rank` real normals, mixed at random. */
export function randomMoments(
  random: Random,
  size: number,
  rank: number,
  proper = false,
): [ComplexMatrix, ComplexMatrix] {
  const factor = range(2 * size).map(() => range(rank).map(() => random.normal() / Math.sqrt(rank)));
  const dual = factor.flatMap((a) => factor.map((b) => a.reduce((total, value, at) => total + value * b[at], 0)));
  const [covariance, pseudocovariance] = covarianceFromDual(dual, size);
  return [covariance, proper ? zeros(size, size) : pseudocovariance];
}

/** A stable widely linear system with an input, offsets, and sensors of one or two components. */
export function randomSystem(
  random: Random,
  { sensors, proper, independent, singular, changesAt }: SystemShape,
): System {
  const n = 1 + random.below(3);
  const sizes = range(sensors).map(() => 1 + random.below(2));
  const rows = sizes.map((size, sensor) =>
    range(size).map((row) => row + sizes.slice(0, sensor).reduce((a, b) => a + b, 0)),
  );
  const moments = (size: number) =>
    randomMoments(random, size, singular ? 1 + random.below(2 * size - 1) : 2 * size + 3, proper);
  const conjugate = (height: number, size: number) =>
    proper ? zeros(height, n) : randomMatrix(random, height, n, size);
  const normed = (matrix: ComplexMatrix, norm: number) => {
    const factor = norm / (Math.hypot(...matrix.re, ...matrix.im) || 1);
    return { ...matrix, re: matrix.re.map((value) => value * factor), im: matrix.im.map((value) => value * factor) };
  };

  const epochs = (changesAt ? [1, changesAt] : [1]).map((from) => {
    const [Q, P] = moments(n);
    const [R, U] = moments(rows.flat().length);
    const block = (a: number, b: number) => ({ R: submatrix(R, rows[a], rows[b]), U: submatrix(U, rows[a], rows[b]) });
    const dynamics = {
      F: normed(randomMatrix(random, n, n), 0.65),
      A: normed(conjugate(n, 1), 0.2),
      input: randomMatrix(random, n, 1),
      Q,
      P,
    };
    const sensor = (at: number) => ({
      H: randomMatrix(random, sizes[at], n),
      B: conjugate(sizes[at], 0.4),
      offset: randomMatrix(random, sizes[at], 1),
      ...block(at, at),
    });
    return { from, dynamics, block, sensors: range(sensors).map(sensor) };
  });
  const correlations = range(independent ? 0 : sensors).flatMap((b) =>
    range(b).map(
      (a): Correlation => ({
        between: [a, b],
        moments: epochs.map(({ from, block }) => ({ from, value: block(a, b) })),
      }),
    ),
  );
  const [covariance, pseudocovariance] = moments(n);
  return {
    initial: { mean: randomMatrix(random, n, 1), covariance, pseudocovariance },
    dynamics: changesAt
      ? epochs.map(({ from, dynamics }) => ({ from, value: dynamics }))
      : constant(epochs[0].dynamics),
    sensors: range(sensors).map((at) => epochs.map(({ from, sensors: all }) => ({ from, value: all[at] }))),
    correlations,
  };
}

export function completeLinks(count: number): Link[] {
  return range(count).flatMap((b) => range(b).map((a): Link => [a, b]));
}

/** A connected graph: a random tree, and some more links. */
export function randomLinks(random: Random, count: number): Link[] {
  const parents = range(count).map((node) => random.below(node));
  return completeLinks(count).filter(([a, b]) => parents[b] === a || random.uniform() < 0.25);
}

export function scenarioOf(
  system: System,
  links: readonly Link[],
  settings: Partial<Omit<Scenario, "filter">> & { filter?: Partial<Scenario["filter"]> } = {},
): Scenario {
  return {
    name: "test",
    seed: 1,
    steps: 12,
    clock: { intervalMs: 0, deadlineMs: 100, startTimeoutMs: 5000, patienceMs: 60_000 },
    system,
    components: system.initial.mean.re.map((_, at) => ({ name: `component ${at + 1}` })),
    nodes: system.sensors.map((_, node) => ({ id: String(node + 1) })),
    links,
    faults: [],
    recorded: false,
    ...settings,
    filter: { algorithm: "d-ackf", weights: "nearest-neighbour", rounds: 1, arithmetic: "dual", ...settings.filter },
  };
}
