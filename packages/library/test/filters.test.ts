import { describe, expect, test } from "vitest";
import { ACKF, CKF, InputError } from "../src/index.ts";

const LOG_TWO_PI = Math.log(2 * Math.PI);
const realDensity = (miss, variance) => -(LOG_TWO_PI + Math.log(variance) + miss ** 2 / variance) / 2;
const near = (re, im = 0) => ({ re: expect.closeTo(re, 12), im: expect.closeTo(im, 12) });
const EYE = [
  [1, 0],
  [0, 1],
];

describe("the last update", () => {
  test("of an improper reading has the augmented Gaussian's density, and the CKF's the circular one's", () => {
    const [wide, strict] = [ACKF, CKF].map((Filter) => {
      const filter = new Filter({ mean: "1j", covariance: 1, pseudocovariance: 0.5 });
      expect([filter.innovation, filter.innovationCovariance, filter.logLikelihood]).toEqual([
        undefined,
        undefined,
        undefined,
      ]);
      filter.update("2+3j", { H: 2, offset: 1, R: 2, U: "1j" });
      return filter;
    });
    expect(wide.innovation).toEqual([near(1, 1)]);
    expect([wide.innovationCovariance, wide.innovationPseudocovariance]).toEqual([[[near(6)]], [[near(2, 1)]]]);
    // With d = c² − |p|², the density is exp(−(c |ν|² − Re(p* ν²)) / d) / (π √d).
    expect(wide.logLikelihood).toBeCloseTo(-(6 * 2 - 2) / 31 - Math.log(Math.PI * Math.sqrt(31)), 12);
    expect(strict.innovationPseudocovariance).toEqual([[near(0)]]);
    expect(strict.logLikelihood).toBeCloseTo(-2 / 6 - Math.log(Math.PI * 6), 12);
  });

  test("of real signals has the real density, and the total is the joint one of all readings", () => {
    const filter = new ACKF({ mean: 0, covariance: 1, pseudocovariance: 1 });
    for (const reading of [3, null, 1]) {
      filter.predict({ F: 1, Q: 1, P: 1 });
      filter.update(reading, { H: 1, R: 2, U: 2 });
      if (reading === null) expect([filter.innovation, filter.logLikelihood]).toEqual([[null], 0]);
    }
    // The readings have the covariance [[4, 2], [2, 6]].
    expect(filter.totalLogLikelihood).toBeCloseTo(-LOG_TWO_PI - Math.log(20) / 2 - (6 * 9 - 4 * 3 + 4) / 40, 12);
  });

  test("leaves a missing component out of the density", () => {
    const filter = new ACKF({ mean: [0, 0], covariance: EYE });
    filter.update([null, 2], {
      H: EYE,
      R: [
        [1, 0.5],
        [0.5, 3],
      ],
    });
    expect(filter.innovation).toEqual([null, near(2)]);
    expect(filter.innovationCovariance).toEqual([
      [near(2), near(0.5)],
      [near(0.5), near(4)],
    ]);
    expect(filter.logLikelihood).toBeCloseTo(-1 - Math.log(4 * Math.PI), 12);
  });

  test("of a duplicated sensor has a density along their common line, and none off it", () => {
    const R = [
      [1, 1],
      [1, 1],
    ];
    const after = (reading) => {
      const filter = new ACKF({ mean: 0, covariance: 3, pseudocovariance: 3 });
      filter.update(reading, { H: [[1], [1]], R, U: R });
      return filter;
    };
    expect(after([2, 2]).logLikelihood).toBeCloseTo(realDensity(2 * Math.SQRT2, 8), 12);
    expect(ACKF.fromJSON(JSON.stringify(after([2, 3]))).logLikelihood).toBe(Number.NEGATIVE_INFINITY);
  });

  test("keeps the noise under a vague prior", () => {
    const filter = new ACKF({ mean: 0, covariance: 1e20, pseudocovariance: 1e20 });
    filter.update([5, 7], { H: [[1], [1]], R: EYE, U: EYE });
    expect(filter.logLikelihood).toBeCloseTo(realDensity(5, 1e20) + realDensity(2, 2), 8);
  });
});

describe.each([ACKF, CKF])("a saved %o", (Filter) => {
  const advance = (filter, step) => {
    filter.predict({
      F: [
        [1, 0.1],
        [0, "0.9+0.1j"],
      ],
      Q: [
        [0.25, 0.5],
        [0.5, 1],
      ],
      P: [
        [0.1, 0.2],
        [0.2, 0.4],
      ],
    });
    filter.update([step % 3 ? Math.sin(step) : null, { re: step, im: -1 }], {
      H: EYE,
      R: EYE,
      U: [
        [1, 0],
        [0, 0.3],
      ],
    });
  };
  const fresh = () =>
    new Filter({
      mean: [0, 0],
      covariance: [
        [1e12, 0],
        [0, 1],
      ],
    });

  test("continues with the same bits", () => {
    const original = fresh();
    let copy = fresh();
    for (let step = 1; step <= 12; step++) {
      copy = Filter.fromJSON(JSON.parse(JSON.stringify(copy)));
      expect(copy).toBeInstanceOf(Filter);
      for (const key of ["estimate", "covariance", "innovation", "innovationCovariance", "totalLogLikelihood"])
        expect(copy[key]).toEqual(original[key]);
      for (const filter of [original, copy]) advance(filter, step);
    }
    expect(copy.toJSON()).toEqual(original.toJSON());
  });

  test("is refused if it is damaged, or of the other class", () => {
    const saved = fresh().toJSON();
    for (const bad of ["{", null, {}, { ...saved, factor: [1] }, { ...saved, estimate: [null, 0, 0, 0] }])
      expect(() => Filter.fromJSON(bad)).toThrow(InputError);
    expect(() => (Filter === CKF ? ACKF : CKF).fromJSON(saved)).toThrow(`use ${Filter.name}.fromJSON`);
  });
});

test("messages point to null for a missing reading, and give H's right shape", () => {
  const filter = new ACKF({ mean: [0, 0], covariance: EYE });
  for (const reading of [
    Number.NaN,
    undefined,
    [1, undefined],
    Float64Array.of(1, Number.NaN),
    { re: Number.NaN, im: 0 },
  ])
    expect(() => filter.update(reading, { H: EYE, R: EYE })).toThrow(/For a missing reading, give null/);
  expect(() => filter.update(1, { H: [[1], [0]], R: 1 })).toThrow(/2×1, but must be 1×2.*Transpose/);
  expect(filter.innovation).toBeUndefined();
});

test("a covariance that single precision has made indefinite is accepted", () => {
  const Q = [0.005, 0.1].map((a, _, all) => all.map((b) => Math.fround(a * b)));
  expect(Q[0][1] ** 2).toBeGreaterThan((1 + 1e-8) * Q[0][0] * Q[1][1]);
  const filter = new ACKF({ mean: [0, 0], covariance: Q });
  filter.predict({ F: EYE, Q });
  expect(filter.covariance[1][1].re).toBeCloseTo(0.02, 7);
});
