import * as z from "zod";
import { isKnownEncoding } from "../files/text.ts";

export const name = z.union([z.string().min(1), z.number()], "give a name").transform(String);

/** Settings for how a file was saved. Each is needed only where the file itself leaves it open. */
export const savedAs = {
  encoding: z
    .string()
    .refine(isKnownEncoding, "this encoding is not known. Try windows-1252, windows-1251, gbk or shift_jis")
    .optional()
    .describe("For a file that is not Unicode"),
  separator: z.enum([",", ";", "\t", "|", " "]).optional().describe("What stands between cells"),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark"),
};
