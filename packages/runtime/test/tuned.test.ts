import { uncachedString } from "@dackf/formats";
import { decode, FROM_CLOCK, frameSize, ProtocolError, tickSchema, writeFrame } from "@dackf/protocol";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Sender } from "ws";
import { HeldText } from "../src/folder/held-text.ts";
import { createLogger } from "../src/logs/logger.ts";
import { StepLines } from "../src/logs/step-line.ts";
import { webSocketFrame } from "../src/sockets/frames.ts";

const SEEDED = { seed: 1, numRuns: 200 };
const tickOf = (values) => ({
  type: "tick",
  step: 3,
  confirmed: 2,
  values,
  missing: [],
  truth: [],
  absent: [1],
  impairments: [],
});

function payloadOf(message) {
  const bytes = Buffer.alloc(frameSize(message));
  writeFrame(message, new DataView(bytes.buffer), bytes.byteOffset);
  return bytes;
}

test.each([0, 11, 12, 8187, 8188, 40_000])("a frame with %i numbers is the one that ws would write", (count) => {
  const tick = tickOf(Array(count).fill(0.5));
  for (const mask of [true, false]) {
    const plain = Sender.frame(payloadOf(tick), { fin: true, opcode: 2, mask, generateMask: (key) => key.fill(0) });
    expect(webSocketFrame(tick, mask).equals(Buffer.concat(plain))).toBe(true);
  }
});

test("a binary frame is accepted exactly when its schema accepts it", () => {
  const odd = fc.constantFrom(Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY);
  const numbers = fc.array(fc.oneof({ arbitrary: fc.double(), weight: 9 }, odd));
  fc.assert(
    fc.property(numbers.map(tickOf), (tick) => {
      const read = () => decode(FROM_CLOCK, payloadOf(tick));
      if (tickSchema.safeParse(tick).success) expect(read()).toEqual(tick);
      else expect(read).toThrow(ProtocolError);
    }),
    SEEDED,
  );
});

test("a step's line says what pino would", () => {
  const dual = fc.array(fc.double({ min: -1e100, max: 1e100, noNaN: true }), { minLength: 4, maxLength: 4 });
  const members = fc.subarray([0, 1, 2]);
  const stories = fc.record({
    step: fc.nat(),
    tick: fc.record({ values: dual, missing: fc.subarray([0, 1]), truth: fc.oneof(dual, fc.constant([])) }),
    joining: fc.boolean(),
    alarm: fc.nat(2),
    heard: fc.array(members),
    weights: dual,
    weighted: members,
    local: dual,
    estimate: dual,
    gatherMs: fc.nat(),
    diffuseMs: fc.nat(),
  });
  const names = fc.uniqueArray(fc.string({ unit: "binary" }), { minLength: 3, maxLength: 3 });
  const pairs = ([a, b, c, d]) => [
    [a, b],
    [c, d],
  ];
  fc.assert(
    fc.property(stories, names, (story, ids) => {
      const { step, tick, joining, estimate, gatherMs, diffuseMs } = story;
      const [gather = [], ...rounds] = story.heard.map((nodes) => nodes.map((node) => ids[node]));
      const miss = (at) => (tick.truth[at] - estimate[at]) ** 2;
      let plain = "";
      createLogger("info", { write: (line) => (plain += line) }).info(
        {
          node: ids[1],
          event: "step",
          step,
          joining: joining || undefined,
          alarm: story.alarm || undefined,
          reading: pairs(tick.values).map((value, at) => (tick.missing.includes(at) ? "missing" : value)),
          heard: { gather, rounds },
          weights: Object.fromEntries(story.weighted.map((node, at) => [ids[node], story.weights[at]])),
          local: joining ? undefined : pairs(story.local),
          estimate: pairs(estimate),
          error: tick.truth.length > 0 ? [0, 2].map((at) => Math.sqrt(miss(at) + miss(at + 1))) : undefined,
          gatherMs,
          diffuseMs,
        },
        `step ${step}: ${joining ? "joining, " : ""}heard ${gather.length} of 2`,
      );
      const tuned = new StepLines(1, new Map(ids.entries())).of(story);
      expect(JSON.parse(tuned)).toEqual({ ...JSON.parse(plain), time: expect.any(Number) });
    }),
    SEEDED,
  );
});

test("held text comes back whole, however it grows and whatever was taken before", () => {
  const piece = fc.tuple(fc.string({ unit: "binary" }), fc.nat(2000)).map(([text, times]) => text.repeat(times));
  fc.assert(
    fc.property(fc.array(fc.array(piece, { maxLength: 5 }), { maxLength: 3 }), (batches) => {
      const held = new HeldText();
      for (const pieces of batches) {
        for (const text of pieces) held.add(text);
        expect(held.take().toString()).toBe(pieces.join(""));
      }
    }),
    { ...SEEDED, numRuns: 40 },
  );
});

test("a table's numbers are written as String writes them", () => {
  const examples = [[-0], [1e21], [5e-324], [Number.NaN], [Number.NEGATIVE_INFINITY]];
  fc.assert(
    fc.property(fc.double(), (value) => uncachedString(value) === String(value)),
    { ...SEEDED, examples },
  );
});
