import * as z from "zod";

export const name = z.union([z.string().min(1), z.number()], "give a name").transform(String);

/** Settings for how a file was saved. Each is needed only where the file itself leaves it open. */
export const savedAs = {
  encoding: z.string().optional().describe("For a file that is not Unicode"),
  sheet: name.optional().describe("In a workbook: its name, or its number from 1. Default: the first"),
  separator: z.enum([",", ";", "\t", "|", " "]).optional().describe("What stands between cells"),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark"),
};
