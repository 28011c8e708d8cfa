// A topology's `observations`: the keys for any table, and those for recordings of three phases.
import { ALIGNMENTS } from "@dackf/formats";
import * as z from "zod";
import { names, observationsSchema, signedDuration } from "./observations.ts";
import { name } from "./tables.ts";

const THREE = "give three columns or channels, by name or by number from 1";
const three = z.array(name).length(3, THREE);
const byNode = <Value extends z.ZodType>(value: Value) => z.record(z.string(), value);

export const playedSchema = observationsSchema.extend({
  file: z
    .union([names, byNode(name)], "give a name, a list of names, or a map from node ids to names")
    .describe("A table or a COMTRADE record, a list of them, a pattern with * or {node}, or a map from node ids"),
  phases: z
    .union([three, byNode(three)], `${THREE}, or a map from node ids to such lists`)
    .optional()
    .describe("The columns or channels of phases a, b and c, which become one Clarke voltage. Or a map from node ids"),
  shift: z
    .union(
      [signedDuration, byNode(signedDuration)],
      'give a duration such as "-7.2s", or a map from node ids to durations',
    )
    .optional()
    .describe("With phases: added to the files' times. A duration, or a map from node ids"),
  align: z.enum(ALIGNMENTS).optional().describe("With phases: make this moment of every record coincide"),
  from: signedDuration.optional().describe("With phases: play from here, a duration from the start"),
  to: signedDuration.optional().describe("With phases: play up to here, a duration from the start"),
});
