// Each quick path for long recordings gives what the plain one does.
import fc from "fast-check";
import { expect, test } from "vitest";
import { TextIndex } from "../src/recordings/text-index.ts";
import { parseRows, rowOf } from "../src/tables/rows.ts";
import { parseDate } from "../src/times/dates.ts";

const holds = (arbitrary, check) => fc.assert(fc.property(arbitrary, check), { seed: 1, numRuns: 500 });

test("an index numbers texts as a set does, in whatever order they come", () =>
  holds(fc.tuple(fc.array(fc.nat(20)), fc.boolean()), ([numbers, isSorted]) => {
    const texts = (isSorted ? numbers.toSorted((a, b) => a - b) : numbers).map(
      (number) => `a long enough text ${number}`,
    );
    const [index, distinct] = [new TextIndex(), [...new Set(texts)]];
    const twice = [...texts, ...texts];
    expect(twice.map((text) => index.placeOf(text))).toEqual(twice.map((text) => distinct.indexOf(text)));
    expect(index.texts).toEqual(distinct);
  }));

test("an ISO time is read as it is in lower case, which takes the general patterns", () => {
  const two = (most) => fc.nat(most).map((number) => `${number}`.padStart(2, "0"));
  const parts = [fc.constantFrom("1899", "2023", "2024"), two(13), two(32), two(25), two(60), two(61)];
  holds(
    fc.tuple(...parts, fc.constantFrom("", ".5", ".123456789"), fc.constantFrom("", "Z")),
    ([y, m, d, h, min, s, fraction, zone]) => {
      const text = `${y}-${m}-${d}T${h}:${min}:${s}${fraction}${zone}`;
      expect(parseDate(text, "year-first")).toBe(parseDate(text.toLowerCase(), "year-first"));
    },
  );
});

test("rows without quotes are cut as by splitting", () =>
  holds(fc.string({ unit: fc.constantFrom("a", "1", ",", " ", "\n") }), (text) => {
    const rows = text.split("\n").map((line, at) => rowOf(line.split(","), at + 4));
    expect(parseRows("file", text, ",", 3)).toEqual(rows.filter(({ cells, width }) => cells.length > 0 || width > 1));
  }));
