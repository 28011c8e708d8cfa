import { THREE_PHASE } from "@dackf/estimation";
import {
  SEQUENCE_OPTIONS,
  SEQUENCE_RANGES,
  type SequenceOptions,
  type SequenceSettings,
} from "../frequency/sequence-filter.ts";
import { type Kept, sequenceSettings, sharedFrequencyStep } from "../frequency/shared-frequency.ts";
import { builtIn } from "./built-in.ts";

export const frequencyCkf = builtIn<"frequency-ckf", SequenceOptions, Kept, SequenceSettings>({
  name: "frequency-ckf",
  summary: "A grid's frequency by a strictly linear filter, which takes the voltages to be balanced",
  style: { colour: "#d55e00", dash: "solid", symbol: "square" },
  model: THREE_PHASE,
  options: SEQUENCE_OPTIONS,
  ranges: SEQUENCE_RANGES,
  phases: 1,
  prepare: (node) => sequenceSettings(node, node.options),
  step: sharedFrequencyStep,
});
