import { join } from "node:path";
import { range } from "@dackf/estimation";
import { loadTopology } from "@dackf/topology";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { largestGap } from "../../../../test/support/estimates.ts";
import { REFERENCE } from "../../../../test/support/resources.ts";
import { play, rowsOf } from "./support.ts";

const _ = undefined;
/** The second step has no row at all, and the third lacks one cell. */
const EXPECTED = [
  [1.5, 2, 1234.5, 0],
  [_, _, _, _],
  [_, _, 0, -3],
  [4, 0, 5, 0],
];
const LONG = `time,node,re,im
2014-01-30 22:00,Köln,1.5,2
2014-01-30 22:00,b,1234.5,0
2014-01-31 00:00,Köln,,7
2014-01-31 00:00,b,0,-3
2014-01-31 01:00,Köln,4,0
2014-01-31 01:00,b,5,0
`;
const withTimes = (...times) =>
  ["2014-01-30 22:00", "2014-01-31 00:00", "2014-01-31 01:00"].reduce(
    (text, time, at) => text.replaceAll(time, times[at]),
    LONG,
  );
const [HEADER, ...BODY] = LONG.trim().split("\n");

describe("gives the clean file's readings", () => {
  test.each([
    ["as it is", LONG],
    ["with a byte-order mark", iconv.encode(LONG, "utf-8", { addBOM: true })],
    [
      "as Excel's Unicode text",
      iconv.encode(LONG.replaceAll(",", "\t").replaceAll("\n", "\r\n"), "utf-16le", { addBOM: true }),
    ],
    ["in Windows-1252", iconv.encode(LONG, "windows-1252")],
    ["in a code page that is named", iconv.encode(LONG, "cp850"), { encoding: "cp850" }],
    ["with accents apart", LONG.normalize("NFD")],
    ["with old Mac line endings", LONG.replaceAll("\n", "\r")],
    ["with semicolons and decimal commas", LONG.replaceAll(",", ";").replaceAll(".", ",").replace("1234", "1.234")],
    ["with thousands commas", LONG.replace("1234.5", '"1,234.5"')],
    ["quoted, with spaces", LONG.replace(/[^,\n]+/g, ' "$&" ')],
    [
      "with a title, units, blank rows and a footer",
      `Wind, "hourly"\n\n${HEADER.toUpperCase()}\nUTC,,m/s,m/s\n${BODY.join("\n\n")}\n,,,\nTotal,,1245,6\nEOF`,
    ],
    ["with trailing separators", LONG.replaceAll("\n", ",\n")],
    [
      "in another order, joined with its header repeated",
      [HEADER, ...BODY.slice(2).reverse(), HEADER, ...BODY.slice(0, 3)].join("\n"),
    ],
    ["with NA", LONG.replace(",,7", ",NA,7")],
    ["with NaN", LONG.replace(",,7", ",7,nan")],
    ["with a marker", LONG.replace(",,7", ",-999.0,7"), { missing: -999 }],
    ["with a value out of range", LONG.replace(",,7", ",9e9,7"), { valid: [0, 2000] }],
    ["with rows of another node", `${LONG}2014-01-31 01:00,z,1,1\n`, { otherNodes: "skip" }],
    [
      "with ISO times in zones",
      withTimes("2014-01-30T22:00:00Z", "2014-01-31T01:00:00.000+01:00", "2014-01-30T20:00-0500"),
    ],
    ["with compact times", withTimes("20140130220000", "20140131000000", "20140131010000")],
    ["with the day first", withTimes("30/01/2014 22:00", "31/01/2014 00:00", "31/01/2014 01:00")],
    ["with the month first", withTimes("1/30/2014 10:00 PM", "1/31/2014 12:00 AM", "1/31/2014 1:00 AM")],
    ["with dots", withTimes("01.02.2014 22:00", "01.02.2014 24:00", "02.02.2014 01:00")],
    ["with month names", withTimes("30 Jan 2014 22:00", "31-Jan-14 00:00", '"Friday, January 31, 2014 01:00"')],
    [
      "with a date order that is set",
      withTimes("01/02/2014 22:00", "02/02/2014 00:00", "02/02/2014 01:00"),
      { dates: "day-first" },
    ],
    ["with spreadsheet serials", withTimes("41669.916667", "41670", "41670.041667")],
    ["with Unix times", withTimes("1391119200", "1391126400", "1391130000")],
    ["with months", withTimes("2014-01-01", "2014-03-01", "2014-04-01")],
    ["with a jittery clock", withTimes("2014-01-30 22:00:04", "2014-01-30 23:59:58", "2014-01-31 01:00:01")],
    [
      "with the time in several columns",
      withTimes("2014,1,30,22", "2014,1,31,0", "2014,1,31,1").replace("time", "y,m,d,h"),
      { time: ["y", "m", "d", "h"] },
    ],
    ["wide, with complex cells", "step,KÖLN,b,remark\n1,1.5+2j,1234.5,ok\n3,,(-3j),\n4,4,5\n"],
    [
      "wide, by a pattern, with a step for each row",
      "u_Köln,v_Köln,u_b,v_b\n1.5,2,1234.5,0\n,,,\n,,0,-3\n4,0,5,0\n,,,\n",
      { time: "row", re: "u_{node}", im: "v_{node}" },
    ],
    [
      "as a file for each station",
      { "at Köln.txt": "t  z\n0.5  1.5+2j\n2.0  4\n", "at b.txt": "t z\n0.5 1234.5\n1.5 -3i\n2 5\n" },
      { file: "at {node}.txt", time: "t", value: "z" },
    ],
  ])("%s", async (__, files, settings) => expect((await play(files, settings)).rows).toEqual(EXPECTED));
});

test.each([
  [{ convention: "mathematical" }, [0, 2, -1, 0]],
  [{ convention: "compass" }, [2, 0, 0, -1]],
  [{ convention: "wind-from" }, [-2, 0, 0, 1]],
  [
    { convention: "mathematical", angleUnit: "radians" },
    [2 * Math.cos(90), 2 * Math.sin(90), Math.cos(180), Math.sin(180)],
  ],
])("90 and 180 under %j", async (settings, expected) => {
  const { rows } = await play("step,node,m,a\n1,Köln,2,90\n1,b,1,180\n", { magnitude: "m", angle: "a", ...settings });
  expect(largestGap([expected], rows)).toBeLessThan(1e-12);
});

test("a sensor's components may be several columns", async () => {
  const { rows } = await play(
    "step,node,p,q\n1,b,1,2j\n1,Köln,,3\n",
    { value: ["p", "q"] },
    {
      H: [[1], [1]],
      R: [
        [1, 0],
        [0, 1],
      ],
    },
  );
  expect(rows).toEqual([[_, _, 3, 0, 1, 0, 0, 2]]);
});

test("it says what was read, skipped, missing and wild", async () => {
  const body = range(30).map((at) => `2014-01-01 00:${10 + at},${at === 20 ? 5000 : at % 5},${at % 7 ? at : ""}`);
  const { said } = await play(["time,Köln,b", ...body, "2014-01-01 00:39:10,1,1", "EOF"].join("\n"));
  expect(said).toContain(
    "read 55 readings of 2 nodes from r.csv: 30 steps, one every 1 min from 2014-01-01 00:10:00; 5 are missing",
  );
  expect(said).toMatch(
    /skipped 1 row.*"EOF".*skipped 2 readings whose step has another that is nearer.*1 wild value.*r.csv:22: Köln: 5000/s,
  );
});

test("a file of many pieces is read whole", async () => {
  const { rows } = await play(
    iconv.encode(
      `step;Köln;b\r\n${range(40_000)
        .map((at) => `${at + 1};${at},5;"-${at + 1}"\r\n`)
        .join("")}`,
      "utf-16le",
    ),
  );
  expect(rows.findIndex((row, at) => row[0] !== at + 0.5 || row[2] !== -at - 1)).toBe(-1);
  expect(rows).toHaveLength(40_000);
});

test.each([
  [
    withTimes("01/02/2014 22:00", "01/02/2014 23:00", "02/02/2014 01:00"),
    {},
    /r.csv:2: time: .*2014-02-01 or 2014-01-02.*Set dates to day-first or month-first/,
  ],
  ["step;Köln;b\n1;1,234;2,500\n", {}, /r.csv:2: Köln: .*Set decimal/],
  ["step;Köln;b\n1;1,5;2.5\n", {}, /decimal comma, but .*decimal point/],
  ["step,Köln,b\n1,1,5,2\n", {}, /r.csv:2: this row has 4 cells/],
  ["time Köln b\n1    1.0  2.0\n2         4.0\n3    5.0  6.0\n", {}, /r.csv:3: .*which cell is blank/],
  ["time Köln b\n1 1 2\n2 no signal 2\n", {}, /r.csv:3: .*a space in it needs quotes/],
  [withTimes("23:58", "23:59", "00:01"), {}, /r.csv:6: time: .*pass midnight/],
  [`${LONG}2014-01-31 02:00 EST,b,6,0\n`, {}, /r.csv:8: time: a zone's name/],
  [`${LONG}2014-13-32 02:00,b,6,0\n`, {}, /r.csv:8: time: .*is not a time/],
  [LONG.replace(",,7", ",mq,7"), {}, /r.csv:4: re: "mq" is not a number.*missing/],
  [LONG.replace(",,7", ",inf,7"), {}, /r.csv:4: re: .*finite/],
  [LONG.replace("2014-01-31 00:00,b", "2014-02-30 00:00,b"), {}, /r.csv:5: time: .*is not a time/],
  [LONG.replace("2014-01-31 00:00,b", ",b"), {}, /r.csv:5: time: this row has no time/],
  [`${LONG}2014-01-31 01:00,b,6,0\n`, {}, /r.csv:8: node b already has another reading/],
  [`${LONG}9014-01-31 01:00,b,6,0\n`, {}, /r.csv:8: .*the limit/],
  [`${LONG}"2014`, {}, /quotation mark/],
  [
    Buffer.concat([Buffer.from(LONG), Buffer.from("2014-01-31 02:00,Köln,1,1", "latin1")]),
    {},
    /r.csv:8: this line is not UTF-8/,
  ],
  [LONG, { time: "tmie" }, /r.csv:1: time: there is no column "tmie" \(did you mean "time"\?\)/],
  [LONG.replace("node", "station"), {}, /node: say which column/],
  [LONG, { magnitude: "re", angle: "im" }, /observations.convention: say how/],
  [
    "step,node,m,a\n1,b,1,999\n",
    { magnitude: "m", angle: "a", convention: "compass" },
    /r.csv:2: a: a direction cannot be 999/,
  ],
  ["step,node,component,re,im\n0,b,1,1,1\n", {}, /r.csv:2: step: .*from 1/],
  ["step,node,component,re,im\n1,b,2,1,1\n", {}, /r.csv:2: component: node b has no component 2/],
  [`${HEADER}\n`, {}, /no readings/],
  [LONG, { encoding: "klingon" }, /r.csv: the encoding "klingon" is not known/],
  [LONG, { file: "*.txt" }, /no file matches/],
])("refuses what is wrong or ambiguous: %#", async (contents, settings, message) => {
  await expect(play(contents, settings)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test.each([7, 2, 1.2])("a marker of outages is wild, even in one row out of %d", async (period) => {
  const rows = range(100).map((at) => `${at + 1},${Math.sin(at)},${at % period < 1 ? -999 : Math.cos(at)}`);
  expect((await play(["step,Köln,b", ...rows].join("\n"))).said).toMatch(/wild values.*r.csv:2: b: -999/);
});

test("a direction may be a point of the compass", async () => {
  const { rows } = await play("step,node,s,d\n1,Köln,5,E\n1,b,2,nw\n", {
    magnitude: "s",
    angle: "d",
    convention: "wind-from",
  });
  expect(largestGap(rows, [[-5, 0, Math.SQRT2, -Math.SQRT2]])).toBeLessThan(1e-12);
});

test.skipIf(!REFERENCE)("Météo-France's raw files, unedited, give the readings of the wind case", async () => {
  const file = join(REFERENCE, "cases/wind-brittany/topology.json");
  const observations = {
    file: "../../data/wind-brittany/RADOMEH_*.txt",
    node: "numer_sta",
    time: "date",
    magnitude: "ff",
    angle: "dd",
    convention: "wind-from",
    missing: "mq",
  };
  const [clean, raw] = await Promise.all([loadTopology(file), loadTopology(file, { observations })]);
  const [expected, found] = [rowsOf(clean.recording).flat(), rowsOf(raw.recording).flat()];
  const differing = range(744 * 24).filter((at) => !(Math.abs((found[at] ?? 1e9) - (expected[at] ?? 1e9)) <= 1e-6));
  expect(found).toHaveLength(744 * 24);
  // The case leaves out one calm, whose direction is marked as missing: the first station's, in the 35th hour.
  expect(differing.map((at) => [Math.floor(at / 24), expected[at], Math.abs(found[at])])).toEqual([
    [34, undefined, 0],
    [34, undefined, 0],
  ]);
});

test.each([
  "0;2024-05-01T09:00;4;10.25\n1;2024-05-01T10:00;4;9.5\n",
  "2024-05-01 09:00,Köln,ok,1.5\n2024-05-01 09:00,b,low,2.5\n",
  "1 2.5\n2 3.5\n",
])("a table with no header is refused as that: %j", async (contents) => {
  await expect(play(contents, { time: "time", value: "speed" })).rejects.toThrow(/r.csv:1: .*no header/);
});

test("a decimal comma that shows only in the last row decides the rows above it, which count once", async () => {
  const { rows, warnings } = await play("step;b\n1;1.234\n2;-7\n3;2,5", { valid: [2, 2000] }, {}, ["b"]);
  expect(rows.map(([re]) => re)).toEqual([1234, undefined, 2.5]);
  expect(warnings).toContainEqual(expect.stringMatching(/left out 1 reading outside the valid range.*r.csv:3/));
});
