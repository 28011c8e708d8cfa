import { Random, range } from "@dackf/estimation";
import { expect, test } from "vitest";
import { play } from "./support.ts";
import { randomRecording } from "./writers.ts";

const SEEDS = import.meta.env.MODE === "long" ? 1500 : 400;

test("a random recording comes back whole from a random combination of forms", async () => {
  for (const seed of range(SEEDS)) {
    const { files, settings, ids, expected, forms } = randomRecording(new Random(seed));
    const which = `seed ${seed}: ${forms.join("; ")}`;
    const { rows } = await play(files, settings, {}, ids).catch((error) => expect.fail(`${which}: ${error.message}`));
    const rounded = (steps) => steps.map((row) => row.map((part) => part && Math.round(part * 1e6)));
    expect(rounded(rows).join("\n"), which).toBe(rounded(expected).join("\n"));
  }
});
