// The messages that set a run up and take it down. They travel as JSON in text frames.
import { ALGORITHM_LIMITS, ALGORITHM_NAME } from "@dackf/algorithms";
import { ARITHMETICS, type DesignedWeights, LINEARISATIONS, type System, WEIGHT_RULES } from "@dackf/estimation";
import * as z from "zod";
import { designedWeightsSchema, index, systemSchema } from "./system-schema.ts";

export const PROTOCOL_VERSION = 1;
export const LONGEST_REASON = 2000;
export const LONGEST_LOG_LINE = 2 ** 16;

const protocol = z
  .literal(PROTOCOL_VERSION, `this process speaks protocol version ${PROTOCOL_VERSION}`)
  .describe("The protocol's version");
const run = z.string().max(100);
const reason = z.string().max(LONGEST_REASON).describe("A sentence for the log");
const address = {
  host: z.union([z.ipv4(), z.ipv6()]).describe("An IP address"),
  port: z.int().min(1).max(65535).describe("A TCP port"),
};

export const helloSchema = z
  .strictObject({
    type: z.literal("hello"),
    protocol,
    node: z.union([z.string().max(200), index]).describe("The node's id as text, or its index as a number"),
    run: run.optional().describe("The run that the process belongs to, once it has had a `setup`"),
    step: index.describe("The step of the last tick that the process has had, or 0"),
    pid: index.describe("The process's id, for the clock's log"),
    standby: z.boolean().describe("True if the process replaces a killed one, and must wait for a `restart`"),
  })
  .describe("The first message on every connection to the clock.");

export const listeningSchema = z
  .strictObject({
    type: z.literal("listening"),
    ...address,
    linked: z.array(index).describe("The neighbours to which it already has a link"),
  })
  .describe("Answers `setup`, once neighbours can dial the node.");

export const linkSchema = z
  .strictObject({
    type: z.literal("link"),
    neighbour: index.describe("The other end"),
    up: z.boolean().describe("Whether the link now stands"),
  })
  .describe("Sent whenever a link comes up or goes down.");

export const warningSchema = z
  .strictObject({ type: z.literal("warning"), reason })
  .describe("Something that the user should see, such as a loss of precision.");

export const logSchema = z
  .strictObject({
    type: z.literal("log"),
    line: z.string().max(LONGEST_LOG_LINE).describe("One line of the log, as JSON"),
  })
  .describe("Answers `watch`. A node may leave it out.");

export const failureSchema = z
  .strictObject({ type: z.literal("failure"), reason })
  .describe("The node cannot go on, as after an overflow. It ends the run.");

export const algorithmNameSchema = z.string().regex(ALGORITHM_NAME);
export const optionsSchema = z.record(z.string(), z.unknown());
export const shapeSchema = z.strictObject({
  phases: z.int().min(0).max(ALGORITHM_LIMITS.phases).describe("How many times a step may send"),
  reach: index.describe("How many hops away the node knows the sensors"),
  plugin: z.string().max(200).optional().describe("The SHA-256 hash of the plug-in's file"),
});

const generalSchema = z.strictObject({
  shape: shapeSchema.describe("Its `phases`, its `reach`, and the hash of its `plugin`"),
  options: optionsSchema.optional().describe("Those that replace the algorithm's defaults"),
  count: index.describe("How many nodes the network has"),
  inReach: z.array(index).describe("The nodes whose sensors `system` has, in place of the members"),
  graph: z.array(z.array(index)).describe("The neighbours of each of those nodes"),
});

export const setupSchema = z
  .strictObject({
    type: z.literal("setup"),
    run: run.describe("Names the run"),
    node: index.describe("The node's own index"),
    members: z
      .array(z.strictObject({ node: index, id: z.string() }))
      .describe("The node and its neighbours, by ascending index"),
    system: (systemSchema as z.ZodType<System>).describe("The model, with one sensor for each member"),
    algorithm: algorithmNameSchema.describe("The node's algorithm"),
    arithmetic: z.enum(ARITHMETICS).describe("How it computes"),
    linearise: z
      .enum(LINEARISATIONS)
      .optional()
      .describe("Only if the network has nonlinear sensors: how to linearise them"),
    weights: z.enum(WEIGHT_RULES).describe("The rule for combining estimates"),
    designedWeights: (designedWeightsSchema as z.ZodType<DesignedWeights>)
      .optional()
      .describe("The node's `optimal` weights"),
    general: generalSchema
      .optional()
      .describe(
        "Only for an algorithm that is not the paper's: its `shape` and `options`, the network's `count`, the nodes `inReach`, whose sensors `system` then has, and as `graph` the neighbours of each",
      ),
    sensorless: z
      .array(index)
      .optional()
      .describe(
        "Only if there are any: the nodes in `system` that have no sensor. Their matrices have no rows, and `common` passes them by",
      ),
    defences: z
      .strictObject({ soften: z.boolean().optional(), quarantine: z.boolean().optional(), ids: z.array(z.string()) })
      .optional()
      .describe(
        "Only if a defence against bad readings is on: which, and the ids of the nodes in `system`, for the log",
      ),
    largestNeighbourhood: index.describe("The divisor of the `laplacian` rule"),
    rounds: index.describe("Rounds of diffusion in a step"),
    seed: z.int().describe("Decides which messages the script loses"),
    steps: index.describe("The run's last step"),
    deadlineMs: z.number().describe("T, the length of a phase"),
    patienceMs: z.number().describe("How long to wait for a lost clock"),
  })
  .describe("Admits the node. A process that already has the run's setup keeps its filter.");

export const addressSchema = z
  .strictObject({ type: z.literal("address"), neighbour: index.describe("Whose address it is"), ...address })
  .describe("Where to dial a neighbour of higher index. It replaces any earlier address.");

export const standbySchema = z
  .strictObject({ type: z.literal("standby"), reason })
  .describe("The node counts as dead. The process stays connected, and gets `setup` when the node is restarted.");

export const watchSchema = z
  .strictObject({ type: z.literal("watch"), on: z.boolean().describe("Whether someone is looking") })
  .describe("Asks for the node's recent log lines and then each new one, where the clock cannot read its file.");

export const killSchema = z
  .strictObject({ type: z.literal("kill") })
  .describe("A scripted kill. The process ends at once, with no farewell.");

export const endSchema = z
  .strictObject({
    type: z.literal("end"),
    failed: z.boolean().describe("Whether to exit with 1 and not 0"),
    reason,
  })
  .describe("The run is over, or has no use for this process.");

export const greetingSchema = z
  .strictObject({
    type: z.literal("greeting"),
    protocol,
    run: run.describe("From `setup`"),
    from: index.describe("The sender's index"),
    to: index.describe("The index of the node that the sender means to reach"),
  })
  .describe("The first message in each direction on a link. The dialler speaks first.");

export type Hello = z.infer<typeof helloSchema>;
export type Listening = z.infer<typeof listeningSchema>;
export type Setup = z.infer<typeof setupSchema>;
export type Greeting = z.infer<typeof greetingSchema>;
export type Address = Pick<Listening, "host" | "port">;
