import * as z from "zod";

export const observationsSchema = z.strictObject({ file: z.string().min(1) });

export type ObservationsSpec = z.infer<typeof observationsSchema>;
