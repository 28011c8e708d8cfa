import { GRAPH_FORMATS } from "@dackf/formats";
import * as z from "zod";
import { LIMITS } from "../limits.ts";
import { name, savedAs } from "./tables.ts";
import { share } from "./values.ts";

const count = z.int().min(1).max(LIMITS.nodes).describe("The number of nodes. Their ids are 1 to count");
const seed = z.int().min(0).default(1).describe("The graph's own seed, so that a run's seed leaves the graph alone");

export const graphFileSchema = z.strictObject({
  type: z.literal("file").optional(),
  file: z
    .string("give a file, or else a type such as ring")
    .min(1)
    .describe(
      "A graph from another tool, such as GraphML, DOT, Pajek, GeoJSON, a MATPOWER case, an edge list or a table of positions",
    ),
  format: z.enum(GRAPH_FORMATS).optional().describe("Default: what the file looks like"),
  radius: z
    .number()
    .positive()
    .optional()
    .describe("Link the nodes within this distance: kilometres for latitude and longitude"),
  id: name.optional().describe("The column or attribute that holds the ids"),
  x: name.optional(),
  y: name.optional(),
  latitude: name.optional(),
  longitude: name.optional(),
  ...savedAs,
});

export const networkSchema = z.discriminatedUnion("type", [
  graphFileSchema,
  z.strictObject({ type: z.enum(["ring", "line", "star", "complete"]), count }),
  z.strictObject({
    type: z.literal("grid"),
    count: count.optional(),
    rows: count.optional(),
    columns: count.optional(),
  }),
  z.strictObject({
    type: z.literal("geometric"),
    count,
    radius: z.number().positive().optional().describe("Nodes in the unit square are linked within this distance"),
    seed,
  }),
  z.strictObject({
    type: z.literal("small-world"),
    count,
    neighbours: z.int().min(2).multipleOf(2).default(4).describe("Each node's links before rewiring"),
    rewire: share.default(0.1).describe("The chance that a link is moved"),
    seed,
  }),
  z.strictObject({
    type: z.literal("scale-free"),
    count,
    attach: z.int().min(1).default(2).describe("The links that each new node makes"),
    seed,
  }),
]);

export type GeneratedSpec = Exclude<z.infer<typeof networkSchema>, { file: string }>;
