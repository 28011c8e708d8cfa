import { execFileSync } from "node:child_process";
import { csvCell, shellWord } from "@dackf/formats";
import { expect, test } from "vitest";

test("no text becomes a spreadsheet's formula, and a number stays a number", () => {
  expect(["=A1", "+x", "-x", "@SUM(1)", " =1", "'a", "-1.5", "a@b"].map(csvCell)).toEqual([
    "'=A1",
    "'+x",
    "'-x",
    "'@SUM(1)",
    "' =1",
    "''a",
    "-1.5",
    "a@b",
  ]);
});

test.skipIf(process.platform === "win32")("a shell reads a word back as it was", () => {
  for (const text of ["it's", "a b", "$HOME `id`", 'say "x"\\', "plain/path.yaml"])
    expect(execFileSync("sh", ["-c", `printf %s ${shellWord(text)}`], { encoding: "utf8" })).toBe(text);
});
