import { Random, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { put, scratch } from "../../../../test/support/processes.ts";
import { readRecording } from "../../src/recordings/read-recording.ts";
import { play } from "./support.ts";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const iso = (ms) => new Date(Date.UTC(2024, 4, 1) + ms).toISOString();
const digits = (ms) => iso(ms).replace(/\D/g, "");
const two = (number) => `${number}`.padStart(2, "0");
const table = (header, times) => [header, ...times.map((time, at) => `${time},${at}`)].join("\n");

async function expectInOrder(text, count, step, settings = {}) {
  const { rows, said, warnings } = await play(text, settings, {}, ["b"]);
  expect([rows.map(([value]) => value), warnings]).toEqual([range(count), []]);
  expect(said).toContain(`one every ${step}`);
}

test.each([
  [(at) => digits(at * HOUR).slice(2, 10), "1 h from 2024-05-01"],
  [(at) => digits(at * 10 * MINUTE).slice(2, 12), "10 min from 2024-05-01"],
  [(at) => digits(at * 10_000).slice(2, 14), "10 s from 2024-05-01"],
  [(at) => digits(at * 2500), "2.5 s from 2024-05-01"],
  [(at) => iso(at * DAY).replace(/(\d+)-(\d+)-(\d+).*/, "$3$2$1"), "1 d from 2024-05-01"],
  [(at) => Number(iso(at * DAY).replace(/(\d+)-(\d+)-(\d+).*/, "$2$3$1")), "1 d from 2024-05-01"],
  [(at) => iso(at * DAY).replace(/20(\d+)-(\d+)-(\d+).*/, "$3$2$1"), "1 d from 2024-05-01"],
  [(at) => `2024${122 + Math.floor(at / 24)}${two(at % 24)}`, "1 h from 2024-05-01"],
  [(at) => `${2020 + Math.floor(at / 12)}.${two((at % 12) + 1)}`, "30.4 d from 2020-01-01"],
  [(at) => `${digits(at * HOUR).slice(0, 10)}:50`, "1 h from 2024-05-01 00:50"],
  [(at) => `Wed May  1 ${iso(at * MINUTE).slice(11, 19)} 2024`, "1 min from 2024-05-01"],
  [(at) => `Wed May  1 ${iso(at * MINUTE).slice(11, 19)} UTC 2024`, "1 min from 2024-05-01"],
  [(at) => `2024-05-01 ${iso(at * MINUTE).slice(11, 19)} -0400 EDT`, "1 min from 2024-05-01 04:00"],
  [
    (at) =>
      `2024-05-01_${iso(at * MINUTE)
        .slice(11, 19)
        .replaceAll(":", "-")}`,
    "1 min from 2024-05-01",
  ],
  [(at) => `${iso(at * HOUR).slice(0, 13)}Z`, "1 h from 2024-05-01"],
  [(at) => `${iso(at * HOUR).slice(0, 10)} ${at % 12 || 12}:00 ${at % 24 < 12 ? "a" : "p"}.m.`, "1 h from 2024-05-01"],
  [
    (at) =>
      iso(at * 100)
        .slice(11, 23)
        .replace(".", ":"),
    "100 ms",
  ],
  [(at) => `${at}:00:00`, "1 h"],
  [(at) => `${Math.floor(at / 24)} days ${two(at % 24)}:00:00`, "1 h"],
  [(at) => `${at / 2} sec`, "500 ms"],
  [(at) => `${2010 + Math.floor(at / 12)}${two((at % 12) + 1)}`, "30.4 d from 2010-01-01"],
  [(at) => 1705011200 + at, "1 s from 2024-01-11"],
  [(at) => 24050100 + at, "1 from 24050100"],
])("spelling %# of times gives a step for each row", async (spell, step) => {
  await expectInOrder(table("time,b", range(70).map(spell)), 70, step);
});

test("a year and a bit of months are not taken for days, months and years", async () => {
  const months = range(14).map((at) => `${2010 + Math.floor(at / 12)}${two((at % 12) + 1)}`);
  await expectInOrder(table("date,b", months), 14, "30.");
  await expectInOrder(
    table(
      "date,b",
      months.map((month) => `${month.slice(2)}01`),
    ),
    14,
    "30.",
  );
});

test("a GPS receiver's day, month and year are not taken for years", async () => {
  const days = table("date,b", [130524, 140524, 150524]);
  await expect(play(days)).rejects.toThrow("may hold yymmdd or date");
  await expectInOrder(days, 3, "1 d from 2024-05-13", { timeFormat: "date", dates: "day-first" });
  await expectInOrder(table("date,utc,b", ["130524,235959", "140524,000000"]), 2, "1 s from 2024-05-13 23:59:59", {
    time: ["date", "utc"],
    timeFormat: ["date", "hhmmss"],
    dates: "day-first",
  });
});

test.each([
  ["time,b\nms,V\n0,0\n100,1", "100 ms"],
  ["# time,b\n# [min],[V]\n0,0\n5,1", "5 min"],
  ["Time (ms),b\n0,0\n100,1", "100 ms"],
  ["# Time [ms]  b\n0 0\n100 1", "100 ms"],
  ["# time, b\n0.0e+00 0\n2.0e+00 1", "2 from 0"],
  ["%time,field.seq,b\n12000000000,7,0\n12100000000,8,1", "100 ms"],
  ["%time,field.seq,b\n1714521600,7,0\n1714521602,8,1", "2 s"],
])("the header of %j gives the times and their unit", async (text, step) => {
  await expectInOrder(text, 2, step);
});

test("special reports between hourly ones move neither the step nor those", async () => {
  const random = new Random(1);
  const lines = range(500).flatMap((hour) => [
    `${iso(hour * HOUR)},${hour}`,
    ...(hour % 10 === 3 ? [`${iso(hour * HOUR + Math.ceil(59 * random.uniform()) * MINUTE)},3.5`] : []),
  ]);
  const { rows, said } = await play(["time,b", ...lines].join("\n"), {}, {}, ["b"]);
  expect(rows.map(([value]) => value)).toEqual(range(500));
  expect(said).toContain("one every 1 h");
  expect(said).not.toContain("moved");
});

test("a logger that is set to another rate gets no warning", async () => {
  const times = range(200).map((at) => (at < 100 ? 6 * at : 500 + at));
  const { rows, warnings } = await play(table("time,b", times), {}, {}, ["b"]);
  expect([times.map((time) => rows[time][0]), warnings]).toEqual([range(200), []]);
});

test("ids as floats are the nodes, <NA> is missing, and an event is no reading", async () => {
  const { rows } = await play("time,node,value\n0,1.0,5\n0,2.000e+00,6\n0.5,,\n1,1.0,<NA>\n1,2.0,7", {}, {}, [1, 2]);
  expect(rows).toEqual([
    [5, 0, 6, 0],
    [undefined, undefined, 7, 0],
  ]);
  await expect(play("time,node,value\n0,,5")).rejects.toThrow('there is no node ""');
});

test("a sensor that starts late is a node, though its first rows hold only its unit", async () => {
  const folder = scratch();
  const lines = range(400).map((at) => `${at},${at},${at < 350 ? "NAN" : at},ok`);
  put(folder, "r.csv", ["time,a,late,flag", "TS,C,C,", ...lines].join("\n"));
  const context = { pathOf: (path) => path, opened() {}, note() {}, warn() {}, refuse: (_, flaw) => expect.fail(flaw) };
  expect((await readRecording(context, { file: [`${folder}/r.csv`] })).ids).toEqual(["a", "late"]);
});

test.each([
  ["year,week,b\n2021,1,0\n2021,12,1", { time: ["year", "week"] }, "week: dackf does not read week numbers"],
  ["time,b\n2023-W51,0\n2023-W52,1", {}, "in any form that dackf reads. Set time to"],
  ["date,hour,b\n2024-05-01,1,0\n2024-05-01,2,1", {}, "add it to time"],
  [`-BEGIN HEADER-\n${"Some words\n".repeat(6)}YEAR,DOY,b\n2020,1,0\n2020,2,1`, {}, 'The columns are "YEAR", "DOY"'],
])("the refusal of %j names the cure", async (text, settings, message) => {
  await expect(play(text, settings)).rejects.toThrow(message);
});
