// The messages that flow at every step. They travel as binary frames, laid out from these schemas.
import { pooled } from "@dackf/estimation";
import * as z from "zod";
import { index } from "./system-schema.ts";

const step = index.describe("The step, counted from 1");
const numbers = z.array(z.number());

const reading = {
  values: numbers.describe("The reading: re and im of each component, with zeros where one is missing"),
  missing: z.array(index).describe("The components that are missing, counted from 0"),
};

export const traceSchema = z.strictObject({
  node: index.describe("Whose trace it is"),
  known: index.describe("That node's `known` in this step"),
  missed: z.array(z.array(index)).describe("For each phase that it has finished, the neighbours that it did not hear"),
});

export const impairmentSchema = z.strictObject({
  neighbour: index.describe("The other end of the link"),
  cutIn: z.boolean().describe("Nothing comes from the neighbour"),
  cutOut: z.boolean().describe("Nothing goes to the neighbour"),
  loss: z.number().describe("The share of messages that are lost"),
  burst: z.number().describe("0 for independent losses, or else the mean length of an outage, in steps"),
  delayMs: z.number().describe("The mean delay"),
  jitterMs: z.number().describe("How far a delay may be from the mean"),
});

const traces = z.array(traceSchema).describe("The irregular traces that the sender has so far, its own included");
const alarm = index.describe("Under `optimal` weights, the sender's alarm count; otherwise 0");

export const tickSchema = z
  .strictObject({
    type: z.literal("tick"),
    step,
    confirmed: index.describe("The last step for which the clock recorded this node's report, or 0"),
    ...reading,
    truth: numbers.describe(
      "The true state, for the log only. In a recording it may be empty, or [partial](#a-partial-truth)",
    ),
    absent: z.array(index).describe("The neighbours that get no tick in this step"),
    impairments: z.array(impairmentSchema).describe("The node's links that are under a scripted fault"),
  })
  .describe("Starts a step.");

export const gatherSchema = z
  .strictObject({
    type: z.literal("gather"),
    step,
    known: index.describe(
      "The step that the sender's filter stands at. Unless it is `step` − 1, the sender is joining",
    ),
    alarm,
    ...reading,
  })
  .describe("Phase 0: the sender's reading.");

export const estimateSchema = z
  .strictObject({
    type: z.literal("estimate"),
    step,
    round: index.describe("The round, counted from 1, which is also the phase"),
    heardCount: index.describe("How many nodes the sender heard in phase 0, counting itself"),
    alarm,
    estimate: numbers.describe("re and im of each component; empty if the sender is joining"),
    covariance: numbers.describe("The sender's updated M in the real dual, if it heard that the receiver is joining"),
    traces,
  })
  .describe("A round of diffusion.");

const anyNumber = z.union([z.number(), z.nan(), z.literal([Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY])]);

export const payloadSchema = z
  .strictObject({
    type: z.literal("payload"),
    step,
    phase: index.describe("The phase, counted from 0"),
    known: index.describe("As in `gather`"),
    isSilent: z.boolean().describe("The algorithm sends this neighbour nothing in this phase"),
    values: z.array(anyNumber).describe("The algorithm's numbers, which may be NaN or infinite"),
    traces,
  })
  .describe("Replaces `gather` and `estimate` in a run whose `setup` has `general`.");

export const reportSchema = z
  .strictObject({
    type: z.literal("report"),
    step,
    estimate: numbers.describe("The estimate at the end of the step"),
    traces,
    messages: index.describe("How many messages the node sent to its neighbours"),
    bytes: index.describe("Their size. Of `payload` frames, only the `values` count"),
    lost: index.describe("How many messages to it the script lost"),
    late: index.describe("How many came after their phase, by the script or really, since its last report"),
    quarantined: z
      .array(index)
      .optional()
      .describe("Only under `quarantine`: the nodes whose sensors it has there. Otherwise the frame ends before this"),
  })
  .describe("Ends the node's step.");

export type Trace = z.infer<typeof traceSchema>;
export type Impairment = z.infer<typeof impairmentSchema>;
export type Tick = z.infer<typeof tickSchema>;
export type Gather = z.infer<typeof gatherSchema>;
export type Estimate = z.infer<typeof estimateSchema>;
export type Report = z.infer<typeof reportSchema>;
export type PeerMessage = Gather | Estimate | z.infer<typeof payloadSchema>;
export type StepMessage = Tick | PeerMessage | Report;

export type WireReading = Pick<Tick, "values" | "missing">;

/** Takes the numbers from `start` to `end`, with NaN for missing components, onto the wire, where NaN is not allowed. */
export function toWireReading(readings: Float64Array, start: number, end: number): WireReading {
  const values = new Array<number>(end - start);
  const missing: number[] = [];
  for (let at = 0; at < values.length; at += 2) {
    const isMissing = Number.isNaN(readings[start + at]);
    if (isMissing) missing.push(at / 2);
    values[at] = isMissing ? 0 : readings[start + at];
    values[at + 1] = isMissing ? 0 : readings[start + at + 1];
  }
  return { values, missing };
}

export function fromWireReading({ values, missing }: WireReading): Float64Array {
  const reading = pooled(values.length);
  for (let at = 0; at < values.length; at++) reading[at] = values[at];
  for (const component of missing) reading.fill(Number.NaN, 2 * component, 2 * component + 2);
  return reading;
}
