import * as z from "zod";

export const index = z.uint32();

const matrix = z
  .strictObject({ rows: index, cols: index, re: z.array(z.number()), im: z.array(z.number()) })
  .refine(({ rows, cols, re, im }) => re.length === rows * cols && im.length === re.length, "wrong number of entries");

const moments = { R: matrix, U: matrix };

function timeline<Value extends z.ZodType>(value: Value) {
  return z.array(z.strictObject({ from: index, value })).min(1);
}

const nonlinearSchema = z.strictObject({
  type: z.string().max(100),
  plugin: z.string().max(200).optional(),
  id: z.string(),
  position: z.tuple([z.number(), z.number()]),
  height: z.number(),
  scale: z.number(),
  maxRange: z.number().optional(),
  options: z.record(z.string(), z.unknown()).optional(),
});

/** The JSON form of a `System`, as a node is sent it. */
export const systemSchema = z.strictObject({
  initial: z.strictObject({ mean: matrix, covariance: matrix, pseudocovariance: matrix }),
  isVague: z.literal(true).optional(),
  own: z
    .strictObject({ type: z.string(), constants: z.record(z.string(), z.number()), script: z.unknown().optional() })
    .optional(),
  dynamics: timeline(z.strictObject({ F: matrix, A: matrix, input: matrix, Q: matrix, P: matrix })),
  sensors: z.array(
    timeline(
      z.strictObject({ H: matrix, B: matrix, offset: matrix, ...moments, nonlinear: nonlinearSchema.optional() }),
    ),
  ),
  correlations: z.array(
    z.strictObject({ between: z.tuple([index, index]), moments: timeline(z.strictObject(moments)) }),
  ),
  common: timeline(z.strictObject(moments)).optional(),
});

/** As a run folder holds it. */
export const wholeSystemSchema = systemSchema.extend({ trueStart: z.strictObject(moments).optional() });

export const designedWeightsSchema = z.strictObject({
  alarmPhases: index,
  schedule: timeline(z.array(z.array(z.number()))),
});
