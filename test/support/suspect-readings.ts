// Seeded networks for the checks of a fit's input: sound ones, and ones with a known fault.
import { checkReadings } from "@dackf/analysis";
import { Random, range } from "@dackf/estimation";

const between = (random, low, high) => low * (high / low) ** random.uniform();

function wander(random, steps, memory) {
  let value = random.normal();
  return range(steps).map(() => {
    value = memory * value + Math.sqrt(1 - memory ** 2) * random.normal();
    return value;
  });
}

/** `columns` has a list of readings for each component of each node. A reading is a number, or a pair of parts. */
export function recordingOf(columns) {
  const parts = (reading) => (Array.isArray(reading) ? reading : [reading, 0 * reading]);
  return {
    steps: columns[0].length,
    readingsAt: (step) => Float64Array.from(columns.flatMap((column) => parts(column[step - 1]))),
  };
}

export function doubtsOf(columns, size = 1) {
  return checkReadings(recordingOf(columns), columns.length / size, size);
}

/** Sensors of a signal with deviation 1 about `level`. What is not given is drawn. */
export function network(random, given = {}) {
  const {
    nodes = 3 + random.below(6),
    steps = Math.round(between(random, 150, 1000)),
    memory = 1 - between(random, 0.01, 0.3),
    gaps = random.below(2) * 0.3 * random.uniform(),
    gains = [0.95, 1.05],
    noises = [0.15, 0.6],
    level = 15,
    offsets = 0.3,
    size = 1,
    isComplex = false,
  } = given;
  const signals = range(2 * size).map(() => wander(random, steps, memory));
  return range(nodes * size).map((place) => {
    const [gain, noise] = [between(random, ...gains), between(random, ...noises)];
    const [offset, turn] = [offsets * random.normal(), random.normal()];
    const [x, y] = signals.slice(2 * (place % size));
    const read = (value) => gain * (value + level) + offset + noise * random.normal();
    return range(steps).map((at) => {
      if (random.uniform() < gaps) return Number.NaN;
      const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
      return isComplex ? [read(cos * x[at] - sin * y[at]), read(sin * x[at] + cos * y[at])] : read(x[at]);
    });
  });
}

const each = (columns, change) => columns.map((column) => column.map(change));
const UNEQUAL = { gains: [0.4, 2.5], noises: [0.1, 2], offsets: 2 };
const WIND = { level: 0, offsets: 0, isComplex: true };

/** Each gives the arguments of `doubtsOf`. */
export const SOUND = {
  "like sensors": (random) => [network(random)],
  "unequal gains and noises": (random) => [network(random, UNEQUAL)],
  "unequal, complex": (random) => [network(random, { ...UNEQUAL, ...WIND })],
  "two sensors": (random) => [network(random, { ...UNEQUAL, nodes: 2, isComplex: random.below(2) === 0 })],
  "three components": (random) => [network(random, { ...UNEQUAL, size: 3, level: 0 }), 3],
  "short, with gaps": (random) => [network(random, { ...UNEQUAL, steps: 60, gaps: 0.3 })],
  "a white signal": (random) => [network(random, { ...UNEQUAL, memory: 0 })],
  "very noisy sensors": (random) => [network(random, { noises: [0.3, 10] })],
  "coarse resolution": (random) => [each(network(random, { noises: [0.01, 0.2] }), Math.round)],
  "held readings": (random) => {
    const [slow, ...others] = network(random, { gaps: 0 });
    return [[slow.map((_, at) => slow[at - (at % 12)]), ...others]];
  },
  calms: (random) => [each(network(random, { level: 1.5 }), (speed) => (speed < 0.8 ? 0 : speed))],
  "dry days": (random) => [each(network(random, { level: -1, offsets: 0.1 }), (rain) => Math.max(0, rain))],
  saturation: (random) => [each(network(random, { offsets: 0.1, gains: [1, 1] }), (value) => Math.min(15.7, value))],
};

/** Spoils the last node of a sound network. */
const spoilt =
  (kind, spoil, given = {}) =>
  (random) => {
    const columns = network(random, given);
    return { kind, columns: [...columns.slice(0, -1), spoil(columns.at(-1), random)] };
  };
const converted = (gain, offset) => (column) =>
  column.map((value) => (Array.isArray(value) ? value.map((part) => gain * part) : gain * value + offset));
const frozen = (share, value) => (column, random) => {
  const length = Math.round(share * column.length);
  const from = random.below(column.length - length);
  const held = value ?? column.slice(from).find((reading) => !Number.isNaN(reading));
  return column.map((reading, at) => (at >= from && at < from + length && !Number.isNaN(reading) ? held : reading));
};
const SPEED = { level: 5, offsets: 0.05 };

export const FAULTY = {
  counter: spoilt("stray", (column) => range(column.length)),
  battery: spoilt("stray", (column, random) => column.map((_, at) => 12.8 - 1e-4 * at + 0.01 * random.normal())),
  barometer: spoilt("stray", (column, random) => wander(random, column.length, 0.98).map((at) => 1013 + 5 * at)),
  "hour of the day": spoilt("stray", (column) => column.map((_, at) => at % 24)),
  humidity: spoilt("opposed", converted(-4, 130)),
  freeze: spoilt("frozen", frozen(0.12)),
  "freeze, coarse": (random) => {
    const { kind, columns } = spoilt("frozen", frozen(0.4))(random);
    return { kind, columns: each(columns, (value) => Math.round(2 * value)) };
  },
  "stuck at an error code": spoilt("frozen", frozen(0.12, 85)),
  "stuck at zero": spoilt("frozen", frozen(0.35, [0, 0]), WIND),
  "°F": spoilt("rescaled", converted(1.8, 32)),
  "°F, of two sensors": spoilt("rescaled", converted(1.8, 32), { nodes: 2 }),
  kelvin: spoilt("rescaled", converted(1, 273.15)),
  mph: spoilt("rescaled", converted(2.23694, 0), SPEED),
  knots: spoilt("rescaled", converted(1.94384, 0), SPEED),
  "mph, complex": spoilt("rescaled", converted(2.23694, 0), WIND),
  "Pa among hPa": spoilt("rescaled", converted(100, 0)),
};

export function falseAlarms(name, seeds) {
  return range(seeds).filter((seed) => doubtsOf(...SOUND[name](new Random(seed, 1))).length > 0);
}

/** The seeds at which the doubts are anything but the right kind, about the spoilt node alone. */
export function misses(name, seeds) {
  return range(seeds).filter((seed) => {
    const { kind, columns } = FAULTY[name](new Random(seed, 2));
    const doubts = doubtsOf(columns);
    const blamed = doubts.flatMap((doubt) => doubt.freezes ?? doubt.channels ?? doubt.groups?.flat() ?? doubt.channel);
    return !(doubts.length === 1 && doubts[0].kind === kind && blamed.every(({ node }) => node === columns.length - 1));
  });
}
