import { THREE_PHASE } from "@dackf/estimation";
import {
  EVENT_OPTIONS,
  EVENT_RANGES,
  type EventOptions,
  SEQUENCE_OPTIONS,
  SEQUENCE_RANGES,
  type SequenceOptions,
  type SequenceSettings,
} from "../frequency/sequence-filter.ts";
import { type Kept, sequenceSettings, sharedFrequencyStep } from "../frequency/shared-frequency.ts";
import { builtIn } from "./built-in.ts";

export const frequencyAckf = builtIn<"frequency-ackf", SequenceOptions & EventOptions, Kept, SequenceSettings>({
  name: "frequency-ackf",
  summary: "A grid's frequency by a widely linear filter, which follows the negative sequence of an unbalanced sag",
  style: { colour: "#0072b2", dash: "solid", symbol: "circle" },
  model: THREE_PHASE,
  options: { ...SEQUENCE_OPTIONS, ...EVENT_OPTIONS },
  ranges: { ...SEQUENCE_RANGES, ...EVENT_RANGES },
  phases: 1,
  prepare: (node) => sequenceSettings(node, node.options, node.options),
  step: sharedFrequencyStep,
});
