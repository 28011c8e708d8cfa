import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { read } from "../graphs/support.ts";
import { play, workbook } from "./support.ts";

const TABLE = "time,Köln,b\n1,1,2\n2,3,4\n";
const ROWS = [
  [1, 0, 2, 0],
  [3, 0, 4, 0],
];
const SHEET = [
  ["time", "Köln", "b"],
  [1, 1, 2],
  [2, 3, 4],
];
/** Members of a gzip file may follow one another, so a large one is quick to make. */
const gzipOf = (head, mebibytes) =>
  Buffer.concat([gzipSync(head), ...new Array(mebibytes).fill(gzipSync(Buffer.alloc(2 ** 20, "\n")))]);

test("a workbook's first sheet is read, with a word on the others", async () => {
  const { rows, said } = await play(workbook({ Data: SHEET, Notes: [["none"]] }));
  expect(rows).toEqual(ROWS);
  expect(said).toContain("read the first of its 2 sheets");
});

test("gzip files that were joined end to end are read as one", async () => {
  expect((await play(Buffer.concat([gzipSync(TABLE.slice(0, -6)), gzipSync(TABLE.slice(-6))]))).rows).toEqual(ROWS);
});

test.each([
  ["nested keys", '{"time":1,"at":{"Köln":1,"b":2}}\n{"time":2,"at":{"b":4,"Köln":3}}', { value: "at.{node}" }],
  ["records under a key", '{"title":"wind","data":[{"time":1,"Köln":1,"b":2},{"time":2,"Köln":3,"b":4}]}', {}],
])("JSON with %s is read", async (_, contents, settings) => {
  expect((await play(contents, settings)).rows).toEqual(ROWS);
});

test.each([
  [
    "a sheet that is not there",
    () => workbook({ Data: SHEET }),
    { sheet: "Dta" },
    /no sheet "Dta". The sheets are "Data"/,
  ],
  ["a workbook that is cut short", () => workbook({ Data: SHEET }).subarray(0, 300), {}, /workbook cannot be read/],
  ["a zip archive", () => zipSync({ "r.csv": strToU8(TABLE) }), {}, /zip archive, and not an .xlsx/],
  [
    "one far cell",
    () => workbook({ Data: '<row r="1000000"><c r="ZZ1000000"><v>1</v></c></row>' }),
    {},
    /the limit is 20,000,000 cells/,
  ],
  ["a gzip file that is cut short", () => gzipSync(TABLE).subarray(0, -12), {}, /gzip/],
  [
    "a line of JSON that is cut short",
    () => '{"time":1,"b":2}\n{"time":2,"b\n{"time":3,"b":2}\n',
    {},
    /r.csv:2: this record is never closed/,
  ],
  ["a gzip file past the limit", () => gzipOf(TABLE, 1025), {}, /unpacked.*limit of 1024 MiB/],
])("%s is refused", async (_, contents, settings, message) => {
  await expect(play(contents(), settings)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a workbook that unpacks past the limit is refused", async () => {
  // The sheet must be large enough, packed, for its stated size to be possible.
  const bytes = Buffer.from(workbook({ Data: [[randomBytes(300_000).toString("hex")]] }));
  const unpackedSizeAt = bytes.lastIndexOf("PK\x01\x02") + 24;
  bytes.writeUInt32LE(2 ** 28, unpackedSizeAt);
  await expect(play(bytes)).rejects.toThrow(/unpacked, the workbook has more than the limit of 256 MiB/);
});

test("a graph may be in a workbook or in gzip, within its limit", async () => {
  const links = [
    ["source", "target"],
    ["a", "far mast"],
    ["a", "c"],
  ];
  expect((await read("g.xlsx", workbook({ Notes: [["none"]], Links: links }), { sheet: "Links" })).named).toBe(
    "a-c a-far mast",
  );
  expect((await read("g.dot.gz", gzipSync("graph { a -- b }"))).named).toBe("a-b");
  await expect(read("g.txt.gz", gzipOf("a b\n", 65))).rejects.toThrow(/limit of 64 MiB/);
});
