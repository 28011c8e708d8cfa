// What a run folder's JSON files hold. Every release must go on reading these.

import { type Diagnosis, SYMPTOMS } from "@dackf/analysis";
import { ARITHMETICS, LINEARISATIONS, WEIGHT_RULES } from "@dackf/estimation";
import { FILE_LIMITS } from "@dackf/formats";
import {
  algorithmNameSchema,
  designedWeightsSchema,
  type Fault,
  type Incident,
  index,
  optionsSchema,
  type Scenario,
  shapeSchema,
  traceSchema,
  wholeSystemSchema,
} from "@dackf/protocol";
import * as z from "zod";
import { FOLDER_VERSION } from "./layout.ts";

const version = z.literal(
  FOLDER_VERSION,
  `this release reads run folders of version ${FOLDER_VERSION}: use a newer dackf`,
);
const link = z.tuple([index, index]);
const span = { at: index, until: index.optional() };

export const storedFaultSchema: z.ZodType<Fault> = z.discriminatedUnion("kind", [
  z.object({ ...span, kind: z.enum(["kill", "restart", "pause", "resume"]), node: index }),
  z.object({ ...span, kind: z.enum(["silent", "stick", "repair"]), node: index }),
  z.object({ ...span, kind: z.literal("bias"), node: index, by: z.array(z.number()) }),
  z.object({ ...span, kind: z.literal("outliers"), node: index, share: z.number(), size: z.number() }),
  z.object({ ...span, kind: z.enum(["cut", "heal"]), link, oneWay: z.boolean() }),
  z.object({ ...span, kind: z.enum(["partition", "reunite"]), groups: z.array(z.array(index)) }),
  z.object({ ...span, kind: z.literal("heal-all") }),
  z.object({ ...span, kind: z.literal("loss"), rate: z.number(), burst: z.number(), link: link.optional() }),
  z.object({ ...span, kind: z.literal("delay"), ms: z.number(), jitterMs: z.number(), link: link.optional() }),
]);

const scenarioSchema: z.ZodType<Scenario> = z.object({
  name: z.string(),
  note: z.string().optional(),
  seed: z.int(),
  steps: index,
  clock: z.object({
    intervalMs: z.number(),
    deadlineMs: z.number(),
    startTimeoutMs: z.number(),
    patienceMs: z.number(),
  }),
  system: wholeSystemSchema,
  assumed: wholeSystemSchema.optional(),
  components: z.array(z.object({ name: z.string(), unit: z.string().optional() })),
  nodes: z.array(
    z.object({
      id: z.string(),
      position: z.tuple([z.number(), z.number()]).optional(),
      algorithm: z.enum(["d-ackf", "d-ackf-information"]).optional(),
    }),
  ),
  links: z.array(link),
  filter: z.object({
    algorithm: algorithmNameSchema,
    weights: z.enum(WEIGHT_RULES),
    rounds: index,
    arithmetic: z.enum(ARITHMETICS),
    linearise: z.enum(LINEARISATIONS).optional(),
    options: optionsSchema.optional(),
    shape: shapeSchema.optional(),
    soften: z.boolean().optional(),
    quarantine: z.boolean().optional(),
  }),
  designedWeights: z.array(designedWeightsSchema).optional(),
  faults: z.array(storedFaultSchema),
  recorded: z.boolean(),
  truthSize: index.optional(),
});

export const manifestSchema = z.object({
  version,
  /** The release that wrote the folder. */
  release: z.string(),
  run: z.string(),
  /** A hash of the scenario and its recording, to tell whether a file still says the same. */
  fingerprint: z.string(),
  /** A step's time is its number times this, unless the folder has a table of times. Release 0.1 wrote neither. */
  dt: z.number().optional(),
  /** How many numbers a step has in the file of those that the recording set aside. */
  asideWidth: z.int().min(1).max(FILE_LIMITS.nodes).optional(),
  scenario: scenarioSchema,
});
export type Manifest = z.infer<typeof manifestSchema>;

const incidentSchema: z.ZodType<Incident> = z.union([
  z.object({ kind: z.enum(["disconnected", "suspected", "returned", "never-came"]), node: index }),
  z.object({ kind: z.literal("clock-resumed") }),
]);
const amount = z.number().min(0);
const trafficSchema = z.object({ messages: amount, bytes: amount, lost: amount, late: amount });

export const recordLineSchema = z.object({
  step: index,
  /** From the first tick to the end of this step, not counting any time without a clock. */
  elapsedMs: z.number(),
  /** The step's rows in the table of observations. */
  readings: index.optional(),
  /** In a recording, the step has rows in the table of the truth. */
  judged: z.literal(true).optional(),
  /** The lines of the file of faults by now, if that has grown. */
  liveFaults: index.optional(),
  absent: z.array(index).optional(),
  irregular: z.array(traceSchema).optional(),
  incidents: z.array(incidentSchema).optional(),
  distrust: z.array(z.tuple([index, index])).optional(),
  ...trafficSchema.shape,
});

/** A node that the user's own command started. A stored command is only ever shown, and never run. */
const foreignNodeSchema = z.object({ id: z.string(), command: z.string() });
export type ForeignNode = z.infer<typeof foreignNodeSchema>;

const stretch = { from: index, to: index };
const diagnosisSchema: z.ZodType<Diagnosis> = z.object({
  findings: z.array(
    z.object({
      node: z.string(),
      kind: z.enum(SYMPTOMS),
      ...stretch,
      deviations: z.number(),
      by: z.array(z.number()).optional(),
      spikes: z.object({ count: index, step: index }).optional(),
      reading: z.array(z.number().nullable()).optional(),
      onlyPeer: z.string().optional(),
    }),
  ),
  model: z
    .object({ kind: z.enum(["dynamics", "noise"]), ...stretch, steps: index, deviations: z.number().optional() })
    .optional(),
});

export const summarySchema = z.object({
  version,
  name: z.string(),
  algorithm: algorithmNameSchema,
  weights: z.enum(WEIGHT_RULES),
  seed: z.int(),
  complete: z.boolean(),
  /** Why the run is not complete. `running` is also what a killed clock leaves behind. */
  state: z.enum(["running", "complete", "stopped", "abandoned", "failed"]),
  error: z.string().optional(),
  steps: index,
  plannedSteps: index,
  stepsPerSecond: z.number(),
  /** The steps that have a truth. Only for a recording with a ground truth. */
  judgedSteps: index.optional(),
  /** For each component that has a truth, the mean of |truth − estimate|² over all nodes and judged steps. */
  mse: z.array(z.number()).optional(),
  nodes: z.array(z.object({ id: z.string(), steps: index, mse: z.array(z.number()).optional() })),
  ...trafficSchema.shape,
  /** The part of `bytes` that is readings, estimates and covariances. Older folders lack it. */
  payloadBytes: amount.optional(),
  /** The first thousand faults and incidents. `faultCount` counts them all. */
  faults: z.array(z.object({ step: index, kind: z.string(), description: z.string() })),
  faultCount: z.int(),
  /** The ids of the sensors that look faulty, the gravest first, and why. Release 0.1 wrote neither. */
  suspects: z.array(z.string()).optional(),
  diagnosis: diagnosisSchema.optional(),
  /** Of every clock that the run has had. Absent if there were none. */
  foreignNodes: z.array(foreignNodeSchema).optional(),
});
export type Summary = z.infer<typeof summarySchema>;
export type RunState = Summary["state"];

/** How to reach a run that is going on, and what a new clock needs to take it over. It holds secrets. */
export const liveSchema = z.object({
  hostname: z.string(),
  mode: z.enum(["cluster", "in-process", "container"]),
  clockPid: index,
  launcherPid: index.optional(),
  /** Where that launcher lends its nodes. */
  launcherPort: index.optional(),
  /** As in a clock's resume point. */
  replacedAt: index.optional(),
  port: index.optional(),
  token: z.string().optional(),
  controlPort: index,
  controlToken: z.string(),
  dashboard: z.boolean(),
});
export type Live = z.infer<typeof liveSchema>;
