import { gzipSync } from "node:zlib";
import { range } from "@dackf/estimation";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { comtrade, grid, pair, VOLTS_IN_A_COUNT } from "../../../../test/support/comtrade.ts";
import { describeComtrade } from "../../src/comtrade/describe-record.ts";
import { largestError, saved } from "./support.ts";

const read = (files, name?, options = {}) => describeComtrade(saved(files)(name), options);
const readPair = (options) => read(pair("r", options));

const DIALECTS = [
  [1991, "ASCII"],
  [1991, "BINARY"],
  [1999, "ASCII"],
  [1999, "BINARY"],
  [2013, "ASCII"],
  [2013, "BINARY"],
  [2013, "BINARY32"],
  [2013, "FLOAT32"],
];

test.each(DIALECTS)("revision %i in %s gives its samples, in two files or one", async (revision, type) => {
  const voltages = (time, at) => (at === 7 ? [Number.NaN, Number.NaN, Number.NaN] : grid()(time));
  const { cfg, dat, cff } = comtrade({ revision, type, voltages });
  const record = await read({ "r.cfg": cfg, "r.dat": dat });
  expect(record).toMatchObject({ revision, dataType: type, samples: 160, lineFrequency: 50, warnings: [] });
  expect([record.start, record.statusChannels[16]]).toEqual(["2017-03-04T10:00:00.250", "Trip 17"]);
  expect(largestError(record.times, (at) => at / 1600)).toBeLessThan(1e-12);
  for (const [phase, { values }] of record.channels.entries()) {
    expect(values[7]).toBeNaN();
    expect(largestError(values.slice(8), (at) => grid()((at + 8) / 1600)[phase])).toBeLessThan(VOLTS_IN_A_COUNT);
  }
  expect(await read({ "r.cff": cff })).toEqual(record);
});

test("a stored -1 of 1991 is a value, unless the whole row has it", async () => {
  const { channels } = await readPair({ revision: 1991, type: "BINARY", voltages: () => [-VOLTS_IN_A_COUNT, 1, 2] });
  expect(channels[0].values[0]).toBe(-VOLTS_IN_A_COUNT);
});

test("either file names the record, in any letter case, packed or not", async () => {
  const { cfg, dat } = comtrade({ type: "BINARY" });
  const files = { "Fault.CFG": cfg.replace("BINARY", "binary"), "FAULT.dat.gz": gzipSync(dat) };
  for (const name of Object.keys(files)) expect((await read(files, name)).samples).toBe(160);
});

test.each([
  ["gbk", "母线电压"],
  ["windows-1251", "Напряжение"],
  ["windows-1252", "Tensão"],
  ["utf-16le", "Ωμέγα"],
])("names in %s are read without being told", async (encoding, name) => {
  const { cfg, dat } = comtrade({ names: [name, "b", "c"] });
  expect((await read({ "r.cfg": iconv.encode(cfg, encoding), "r.dat": dat })).channels[0].name).toBe(name);
});

test("encoding overrides the guess", async () => {
  const { cfg, dat } = comtrade({ names: ["電圧", "b", "c"] });
  const files = { "r.cfg": iconv.encode(cfg, "shift_jis"), "r.dat": dat };
  expect((await read(files, "r.cfg", { encoding: "shift_jis" })).channels[0].name).toBe("電圧");
});

test("a date that only the other order allows is read so, with a warning", async () => {
  const { start, warnings } = await readPair({ start: "03/31/2017,10:00:00.0" });
  expect([start, ...warnings]).toEqual(["2017-03-31T10:00:00", expect.stringContaining("can only be month-first")]);
});

describe("stamps", () => {
  const fast = range(160).map((at) => at / 1601);
  const micro = (time) => Math.round(1e6 * time);
  const NANO = { revision: 2013, start: "04/03/2017,10:00:00.250000000" };

  test.each([
    ["differ from the rate", {}, /trusted over the declared rates, which are 0.06/],
    ["stand alone", { rates: [[0, 160]] }, /no rate is declared/],
    ["start late", { stamp: (time) => 72_500 + micro(time) }, /trusted/],
    ["wrap at 32 bits", { type: "BINARY", stamp: (time) => (2 ** 32 - 5e4 + micro(time)) % 2 ** 32 }, /wrap 1 time/],
    ["wrap at six digits", { stamp: (time) => (95e4 + micro(time)) % 1e6 }, /wrap 1 time/],
    ["count nanoseconds", { ...NANO, stamp: (time) => Math.round(1e9 * time) }, /^the time stamps are trusted/],
    ["count nanoseconds unannounced", { stamp: (time) => Math.round(1e9 * time) }, /count 1 ns, and not/],
    ["have a multiplier", { multiplier: 0.25, stamp: (time) => micro(4 * time) }, /^the time stamps are trusted/],
    ["are blank here and there", { stamp: (time, at) => (at % 9 ? micro(time) : undefined) }, /blank at 18/],
  ])("that %s give the true times", async (_, options, verdict) => {
    const { times, timing, warnings } = await readPair({ times: fast, ...options });
    expect(largestError(times, (at) => fast[at])).toBeLessThan(1e-6);
    expect([timing.basis, timing.verdict, warnings]).toEqual(["stamps", expect.stringMatching(verdict), []]);
  });

  test.each([
    ["are blank", { stamp: () => undefined }, /blank/, 0],
    ["are blank in binary", { type: "BINARY", stamp: () => undefined }, /blank/, 0],
    ["are zero", { stamp: () => 0 }, /all the same/, 0],
    ["add up a rounded period", { stamp: (_, at) => 416 * at }, /only add up a rounded period/, 0],
    ["count samples", { stamp: (_, at) => at }, /times as fast/, 1],
    ["go backwards", { stamp: (time, at) => (at === 90 ? 30_000 : micro(time)) }, /backwards/, 1],
  ])("that %s give way to the rate", async (_, options, verdict, warned) => {
    const { times, timing, warnings } = await readPair({ rates: [[2400, 160]], ...options });
    expect(largestError(times, (at) => at / 2400)).toBeLessThan(1e-12);
    expect([timing.basis, timing.verdict, warnings.length]).toEqual(["rates", expect.stringMatching(verdict), warned]);
  });

  test.each([3203, 801, 997])("that are rounded to a millisecond leave no jitter at %i Hz", async (rate) => {
    const times = range(2000).map((at) => at / rate);
    const record = await readPair({
      rates: [[0, 2000]],
      times,
      multiplier: 1000,
      stamp: (time) => Math.round(1e3 * time),
    });
    // As written they are off by up to 500 µs, and their gaps by as much.
    expect(largestError(record.times, (at) => times[at])).toBeLessThan(6e-5);
    expect(largestError(record.times.slice(1), (at) => record.times[at] + 1 / rate)).toBeLessThan(1e-7);
  });

  test("a lost sample among exact milliseconds stays a hole", async () => {
    const times = range(160).map((at) => (at + Number(at >= 80)) / 1000);
    const record = await readPair({ rates: [[1000, 160]], times });
    expect(largestError(record.times, (at) => times[at])).toBeLessThan(1e-12);
  });
});

test("several rates are stretches, whether they give their last samples or their own numbers", async () => {
  const { cfg, dat } = comtrade({
    rates: [
      [1600, 100],
      [50, 110],
      [800, 150],
    ],
    stamp: () => undefined,
  });
  const { stretches, times } = await read({ "r.cfg": cfg, "r.dat": dat });
  expect(stretches.map(({ rate, first, last }) => [rate, first, last])).toEqual([
    [1600, 1, 100],
    [50, 101, 110],
    [800, 111, 150],
  ]);
  expect(times[110]).toBeCloseTo(100 / 1600 + 10 / 50, 12);
  const counted = cfg.replace("50,110", "50,10").replace("800,150", "800,40");
  expect((await read({ "r.cfg": counted, "r.dat": dat })).stretches).toEqual(stretches);
});

test("rows that were lost leave a hole in the declared times", async () => {
  const times = range(150).map((at) => at / 1600);
  const record = await readPair({ times, stamp: () => undefined, number: (at) => at + (at < 50 ? 1 : 11) });
  expect([record.times[50], ...record.warnings]).toEqual([60 / 1600, expect.stringContaining("skip 10 samples")]);
});

describe("a record that is broken is refused", () => {
  const [text, binary] = [comtrade(), comtrade({ type: "BINARY" })];
  const edited = ({ cfg, dat }, from, to) => ({ "r.cfg": cfg.replace(from, to), "r.dat": dat });
  const withData = ({ cfg }, dat) => ({ "r.cfg": cfg, "r.dat": dat });
  const rows = String(text.dat).split("\n");

  test.each([
    [{ "r.cfg": text.cfg }, /there is no .dat here/],
    [{ "r.dat": text.dat }, /there is no .cfg here/],
    [withData(binary, binary.dat.subarray(0, 1000)), /cut short: it holds 55 of the 160 .* 10 bytes of a row of 18/],
    [withData(text, text.dat.subarray(0, -20)), /r.dat:160: the file is cut short/],
    [withData(text, ""), /holds 0 of the 160/],
    [withData(text, binary.dat), /the data is binary, and the configuration says ASCII/],
    [withData(binary, text.dat), /the data is text, and the configuration says BINARY/],
    [
      withData(text, [rows[1], rows[2], rows[2], ...rows.slice(3)].join("\n")),
      /out of order: row 3 is numbered 3, after 3/,
    ],
    [withData(text, String(text.dat).replace("25000", "25k")), /r.dat:1: channel 1 is "25k", which is not a number/],
    [edited(binary, "BINARY", "BINARY32"), /does not fit its configuration/],
    [edited(text, "ASCII", "XML"), /expected one of ASCII, BINARY/],
    [edited(text, "20,3A", "21,3A"), /r.cfg:2: 3 analog and 17 status channels do not make 21/],
    [edited(text, "20,3A", "21,4A"), /r.cfg:6: expected analog channel 4 of 4/],
    [edited(text, "20,3A,17D", "19,3A,16D"), /expected the line frequency/],
    [edited(text, "20,3A,17D", "4000000000,4000000000A,0D"), /declares 4,000,000,000 channels/],
    [edited(text, "1600,160", "1600,4000000000"), /160 of the 4,000,000,000 samples/],
    [edited(text, "0.004", "0,004"), /no comma inside any/],
    [edited(text, /04\/03.*/s, ""), /ends before the date and time of the first sample/],
    [
      pair("r", { rates: [[0, 2]], times: [0, 1], stamp: () => 0 }),
      /no rate is declared, and the time stamps are all the same/,
    ],
    [{ "r.cff": binary.cff.subarray(0, -5) }, /DAT section declares 2,880 bytes, and has 2,875/],
    [{ "r.cff": text.cfg }, /there is no CFG section/],
  ])("%#", async (files, message) => {
    await expect(read(files)).rejects.toThrow(message);
  });
});
