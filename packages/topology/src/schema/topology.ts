import { algorithmNames } from "@dackf/algorithms";
import { ARITHMETICS, LINEARISATIONS, WEIGHT_RULES } from "@dackf/estimation";
import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { faultSchema } from "./fault.ts";
import {
  assumedSchema,
  changeSchema,
  correlationSchema,
  type ModelSpec,
  modelSchema,
  nodeSchema,
  sensorsSchema,
} from "./model.ts";
import { networkSchema } from "./network.ts";
import { playedSchema } from "./played.ts";
import { truthSchema } from "./truth.ts";
import { idPair, lines, milliseconds, step, text } from "./values.ts";

const waitMs = milliseconds.min(1);

export const topologySchema = z.strictObject({
  $schema: z.string().optional().describe("For editors"),
  version: z.literal(1, "this release reads version 1").default(1),
  name: z
    .union([text.min(1).max(200), z.number()], "a name is a line of text")
    .optional()
    .describe("Default: the file's name"),
  note: lines.optional().describe("A remark to show with every result, such as an assumption"),
  seed: z.int().min(0).default(1),
  steps: step.optional().describe("Default: the recording's length, or else 200"),
  clock: z
    .strictObject({
      intervalMs: milliseconds.default(0).describe("The time from tick to tick; 0 is as fast as the nodes go"),
      deadlineMs: waitMs.default(2000).describe("How long a phase may last"),
      startTimeoutMs: waitMs
        .optional()
        .describe("How long to wait for nodes to start. Default: 60 s, and 0.5 s for each node"),
      patienceMs: waitMs.default(60_000).describe("How long to wait for a lost clock, or when every node is dead"),
    })
    .prefault({}),
  real: z.boolean().optional().describe("Every signal is real: each pseudocovariance equals its covariance"),
  model: modelSchema,
  network: networkSchema.optional().describe("Gives the nodes and links. `nodes` and `links` then add to it"),
  sensors: sensorsSchema.prefault({}).describe("Defaults for every node"),
  nodes: z.array(nodeSchema).max(LIMITS.nodes).default([]),
  correlations: z.array(correlationSchema).default([]).describe("R = E{v_a v_bᴴ} and U = E{v_a v_bᵀ} of two nodes"),
  links: z.array(idPair).max(LIMITS.links).default([]),
  changes: z.array(changeSchema).default([]).describe("New matrices from a given step on"),
  assumed: assumedSchema
    .optional()
    .describe("What the filters believe at every step, where that differs from the world"),
  filter: z
    .strictObject({
      algorithm: z
        .string("give an algorithm's name")
        .meta({ examples: algorithmNames() })
        .optional()
        .describe(
          "A built-in algorithm, or one from a file that --plugin names. Default: d-ackf, or frequency-ackf for a three-phase model",
        ),
      options: z
        .record(z.string(), z.unknown(), "give a map, such as { share: 0.5 }")
        .optional()
        .describe("The algorithm's own"),
      weights: z.enum(WEIGHT_RULES).default("nearest-neighbour"),
      rounds: z.int().min(1).max(LIMITS.rounds).default(1),
      arithmetic: z.enum(ARITHMETICS).default("dual"),
      linearise: z.enum(LINEARISATIONS).optional().describe("How nonlinear sensors are linearised. Default: extended"),
      quarantine: z.boolean().optional().describe("Each node leaves out sensors that disagree with the others"),
      soften: z.boolean().optional().describe("Each node gives a reading less weight, the more it is surprised by it"),
    })
    .prefault({}),
  observations: playedSchema.optional().describe("Play a recording"),
  truth: truthSchema.optional().describe("The recording's ground truth, to judge the estimates by"),
  faults: z.array(faultSchema).default([]),
});

export type WrittenSpec = z.infer<typeof topologySchema>;
/** With a linear model, which may stand for one that has code of its own. */
export type TopologySpec = Omit<WrittenSpec, "model"> & { model: ModelSpec };

export function topologyJsonSchema(): object {
  return { title: "dackf topology", ...z.toJSONSchema(topologySchema, { io: "input", target: "draft-7" }) };
}
