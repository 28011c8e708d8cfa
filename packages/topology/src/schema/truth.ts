import * as z from "zod";
import { observationsSchema, signedDuration } from "./observations.ts";

const bound = z.union(
  [z.number(), z.string()],
  'give a time as the truth\'s file has them, or a duration such as "5s"',
);

export const truthSchema = observationsSchema.extend({
  node: observationsSchema.shape.node.describe("Ignored, since every row is of the one target"),
  otherNodes: observationsSchema.shape.otherNodes.describe("Ignored, since every row is of the one target"),
  every: observationsSchema.shape.every.describe(
    "The truth's usual gap, five of which make a hole. Default: the median gap between its times",
  ),
  shift: signedDuration
    .optional()
    .describe('Added to the truth\'s times: a duration such as "0.2s", or a number of seconds'),
  from: bound.optional().describe("Judge from here: a time as the truth's file has them, or a duration from step 1"),
  to: bound.optional().describe("Judge up to here: a time as the truth's file has them, or a duration from step 1"),
});
