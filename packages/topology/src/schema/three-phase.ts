import { SAG_TYPES, THREE_PHASE } from "@dackf/estimation";
import { parseDuration } from "@dackf/formats";
import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { angle, idOrIds } from "./values.ts";

const MOST_EVENTS = 1000;
const TIME = 'give a number of steps, or a time with its unit, such as "0.5s" or "40ms"';

const time = z.union(
  [z.int(TIME).min(0).max(LIMITS.steps), z.string().refine((text) => parseDuration(text) !== undefined, TIME)],
  TIME,
);
const hertz = z.number().positive().max(1e7);
const perUnit = z.number().min(0).max(10);

/** One value for all nodes, or a map from ids to their own. */
const byNode = <Value extends z.ZodType>(value: Value, error: string) =>
  z.union([z.record(z.string(), value), value], `give ${error}, or a map from nodes to their own`);

const eventSchema = z.strictObject({
  at: time.describe("Its first step, or its time from step 0"),
  frequency: hertz.optional().describe("The frequency that the whole grid goes to, in Hz"),
  over: time.optional().describe("How long it takes to get there. Default: at once"),
  sag: z.enum(SAG_TYPES).optional().describe("The type of a sag"),
  voltage: byNode(perUnit, "the voltage that is left, per unit").optional().describe("What a sag leaves, per unit"),
  phase: z.enum(["a", "b", "c"]).optional().describe("The phase that a sag treats unlike the other two. Default: a"),
  for: time.optional().describe("How long a sag lasts. Default: to the end"),
  jump: byNode(angle, "an angle")
    .optional()
    .describe("A jump of phase: that of a sag's voltage, or else of all three phases for good"),
  nodes: idOrIds.optional().describe("Where a sag or a jump is seen. Default: at every node, or at those of its map"),
});

export const threePhaseSchema = z.strictObject({
  type: z.literal(THREE_PHASE),
  frequency: z.number().min(1).max(1000).default(50).describe("The nominal frequency in Hz, such as 50 or 60"),
  sampleRate: hertz.optional().describe("Steps in a second. Default: a recording's own, or else 32 in a cycle"),
  start: hertz.optional().describe("The true frequency at the start. Default: the nominal one"),
  angles: byNode(angle, "an angle").optional().describe("How far each node's voltage leads"),
  harmonics: z.record(z.string(), perUnit).optional().describe("Their sizes per unit, by order, such as { 5: 0.03 }"),
  events: z.array(eventSchema).max(MOST_EVENTS).optional().describe("Changes of frequency, sags and jumps of phase"),
});

export type ThreePhaseSpec = z.infer<typeof threePhaseSchema>;
export type GridEventSpec = z.infer<typeof eventSchema>;
