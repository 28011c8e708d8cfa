import { CONVENTIONS, DATE_ORDERS, parseDuration, parseReal, parseSignedDuration, TIME_FORMS } from "@dackf/formats";
import * as z from "zod";
import { name, savedAs } from "./tables.ts";

export const names = z.union([name.transform((one) => [one]), z.array(name).min(1)], "give a name, or a list of names");

const DURATION_FORMS = 'write a duration such as "0.2s" or "-200ms", or a number of seconds';
export const signedDuration = z.union(
  [
    z.number(),
    z.string().refine((text) => Number.isFinite(parseSignedDuration(text) ?? parseReal(text)), DURATION_FORMS),
  ],
  DURATION_FORMS,
);

const STEP_FORMS = 'write a time such as "30s", "10min", "1h" or "1d"';

export const observationsSchema = z.strictObject({
  file: names.describe("A table, a list of tables, or a pattern with * or {node}"),
  header: z
    .union([z.boolean(), z.array(name).min(1)], "give false, or a list of the columns' names")
    .optional()
    .describe("False if the table has none, so that columns go by number, from 1. Or the names to give them"),
  time: names.optional().describe('The column of times, several to be read together, or "row"'),
  timeFormat: z
    .preprocess((forms) => (Array.isArray(forms) ? forms : [forms]), z.array(z.enum(TIME_FORMS)).min(1))
    .meta({ anyOf: [{ enum: TIME_FORMS }, { type: "array", items: { enum: TIME_FORMS } }], type: undefined })
    .optional()
    .describe("What each column of times holds, where its name and values leave that open"),
  node: name.optional().describe("The column of node ids, in a long table"),
  component: name.optional().describe("The column of component numbers"),
  value: names.optional().describe("The column of real or complex values. In a wide table, a pattern with {node}"),
  re: names.optional().describe("The column of real parts"),
  im: names.optional().describe("The column of imaginary parts"),
  magnitude: names.optional().describe("The column of magnitudes"),
  angle: names.optional().describe("The column of angles"),
  convention: z.enum(CONVENTIONS).optional().describe("How the angle is measured"),
  angleUnit: z.enum(["degrees", "radians"]).optional().describe("Default: degrees"),
  missing: z
    .union(
      [names, z.record(z.string(), names)],
      "give a marker, a list of them, or a map from columns to their markers",
    )
    .optional()
    .describe("More cells that mean no reading: for all columns, or by column"),
  frozen: z.int().min(2).optional().describe("A run of this many equal readings, or more, is missing after its first"),
  valid: z
    .tuple([z.number(), z.number()], "give the lowest and the highest valid value, such as [0, 60]")
    .optional()
    .describe("A reading whose size is outside this range counts as missing"),
  every: z
    .union(
      [z.number().positive(), z.string().refine((text) => parseDuration(text) !== undefined, STEP_FORMS)],
      STEP_FORMS,
    )
    .optional()
    .describe("The time from step to step. Default: the usual gap between rows"),
  dates: z.enum(DATE_ORDERS).optional().describe("How to read 01/02/2014"),
  otherNodes: z.enum(["refuse", "skip"]).optional().describe("What to do with rows of nodes that the topology lacks"),
  ...savedAs,
});
