import { sensorTypes } from "@dackf/estimation";
import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { type ThreePhaseSpec, threePhaseSchema } from "./three-phase.ts";
import { angle, describeValue, id, idPair, matrix, share, step, text, vector } from "./values.ts";

const impropriety = {
  noncircularity: share.optional().describe("η: the pseudovariance's size over the variance, from 0 (proper) to 1"),
  phase: angle.optional().describe('φ: the pseudovariance\'s phase, in radians, or as "pi/2" or "90deg"'),
};

const noise = z.strictObject({ variance: z.number().min(0).max(1e100), ...impropriety }).describe("The driving noise");

const dynamics = {
  F: matrix.optional().describe("The state transition"),
  A: matrix.optional().describe("The transition of the state's conjugate"),
  input: vector.optional().describe("A known input, added at every step"),
  Q: matrix.optional().describe("The state noise's covariance"),
  P: matrix.optional().describe("The state noise's pseudocovariance"),
};

const initial = z
  .strictObject({ mean: vector.optional(), covariance: matrix.optional(), pseudocovariance: matrix.optional() })
  .describe("The state at step 0");

const orVague = <Given extends z.ZodType>(given: Given) =>
  z.union([given, z.literal("vague").describe("No prior knowledge")], {
    error: ({ input }) =>
      `${input === undefined ? "this key is required" : `${describeValue(input)} is not known`}. Write vague, or give mean and covariance`,
  });

const components = z
  .array(z.strictObject({ name: text, unit: text.optional() }))
  .optional()
  .describe("A name and unit for each component of the state, for tables and figures");

const short = { noise, initial: orVague(initial).optional(), components };
export const LARGEST_DT = 1e20;
const dt = z
  .union(
    [z.number().positive().max(LARGEST_DT), z.literal("recording")],
    "give a number above 0, or the word recording",
  )
  .describe("The time from one step to the next. `recording` is the recording's step, in seconds");

const gravity = z.number().min(-1e20).max(1e20);

export const modelSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("linear"),
    ...dynamics,
    F: matrix.describe("The state transition"),
    Q: matrix.describe("The state noise's covariance"),
    initial: orVague(initial.extend({ covariance: matrix })),
    components,
  }),
  z.strictObject({
    type: z.literal("ar"),
    coefficients: vector.describe("a₁, a₂, … in z = a₁ z₋₁ + a₂ z₋₂ + … + noise"),
    ...short,
  }),
  z.strictObject({ type: z.literal("random-walk"), size: z.int().min(1).max(LIMITS.stateSize).default(1), ...short }),
  z.strictObject({ type: z.literal("constant-velocity"), dt: dt.default(1), ...short }),
  z.strictObject({
    type: z.literal("projectile"),
    dt: dt.default(0.05),
    gravity: gravity.default(9.8),
    ...short,
  }),
  threePhaseSchema,
]);

const moments = {
  R: matrix.optional().describe("The noise's covariance"),
  U: matrix.optional().describe("Its pseudocovariance; or give noncircularity and phase, for U = η exp(jφ) R"),
  ...impropriety,
};

export const LARGEST_LENGTH = 1e20;
const length = z.number().min(-LARGEST_LENGTH).max(LARGEST_LENGTH);

const sensor = {
  H: matrix.optional().describe("What the sensor sees of the state"),
  B: matrix.optional().describe("What it sees of the state's conjugate"),
  offset: vector.optional().describe("A known offset of its readings"),
  ...moments,
  height: length.optional().describe("How far a nonlinear sensor is above or below the target's plane. Default: 0"),
  scale: length
    .optional()
    .describe("What multiplies a nonlinear sensor's measure. Default: 1, and 2 for signal-strength"),
  maxRange: length
    .positive()
    .optional()
    .describe("A simulated nonlinear sensor reads nothing of a target that is further away"),
  options: z
    .record(z.string(), z.unknown(), "give a map, such as { gain: 2 }")
    .optional()
    .describe("A plug-in sensor's own"),
};

const position = z
  .tuple(
    [z.number(), z.number()],
    "give x and y, such as [3, 4]. For a sensor above the target's plane, also give height",
  )
  .optional()
  .describe("Where it stands, and is drawn");

const sensorType = z
  .string("give a type, such as linear or range")
  .meta({ examples: sensorTypes() })
  .optional()
  .describe("A built-in type, or one from a file that --plugin names. A node with none reads nothing. Default: linear");

const sensorValuesSchema = z.strictObject({
  ...sensor,
  common: z.strictObject(moments).optional().describe("One more noise, which all nodes share"),
});

export const sensorsSchema = sensorValuesSchema.extend({ type: sensorType });

export const nodeSchema = z.strictObject({
  id,
  type: sensorType,
  ...sensor,
  position,
  algorithm: z.enum(["d-ackf", "d-ackf-information"]).optional().describe("The node's own choice of form"),
});

export const correlationSchema = z.strictObject({ between: idPair, ...moments });

const otherSensing = {
  sensors: sensorValuesSchema.optional(),
  nodes: z.array(z.strictObject({ id, ...sensor, position })).default([]),
  correlations: z.array(correlationSchema).default([]),
};

export const changeSchema = z.strictObject({
  at: step.describe("It holds from the transition into this step, and from this step's readings"),
  model: z.strictObject({ ...dynamics, noise: noise.optional() }).optional(),
  ...otherSensing,
});

export const assumedSchema = z.strictObject({
  model: z
    .strictObject({
      ...dynamics,
      type: z.string().optional().describe("The model's own, which may be left out"),
      noise: noise.partial().optional(),
      initial: orVague(initial).optional(),
      coefficients: vector.optional(),
      dt: z.number().positive().max(LARGEST_DT).optional(),
      gravity: gravity.optional(),
    })
    .optional(),
  ...otherSensing,
});

/** Any but one with code of its own. */
export type ModelSpec = Exclude<z.infer<typeof modelSchema>, ThreePhaseSpec>;
export type NoiseSpec = z.infer<typeof noise>;
export type SensorSpec = Omit<z.infer<typeof sensorValuesSchema>, "common"> & { position?: [number, number] };
export type AssumedSpec = z.infer<typeof assumedSchema>;
export type ChangeSpec = z.infer<typeof changeSchema>;
