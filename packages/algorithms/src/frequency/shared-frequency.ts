import type { AlgorithmNode, Belief, Heard, Message, StepInput } from "../interface.ts";
import { EMPTY, meanOf, pushed, samplesInCycle, type Window } from "./cycle.ts";
import { type EventOptions, SequenceFilter, type SequenceOptions, type SequenceSettings } from "./sequence-filter.ts";

export interface Kept {
  readonly filter: SequenceFilter;
  readonly recent: Window;
}

export function sequenceSettings(
  node: AlgorithmNode<unknown>,
  { r, qf, qp }: SequenceOptions,
  events?: EventOptions,
): SequenceSettings {
  return { r, qf, qp, events, period: 1 / node.constants.sampleRate, samplesInCycle: samplesInCycle(node) };
}

/** The frequency is real, so only its real part has a variance. */
export function frequencyBelief(frequency: number, variance: number): Belief {
  return { estimate: Float64Array.of(frequency, 0), covariance: Float64Array.of(variance, 0, 0, 0) };
}

/** Each node filters its own voltage, and only the frequency is diffused, since a sag differs from node to node. */
export function* sharedFrequencyStep(
  node: AlgorithmNode<unknown>,
  last: Belief & Partial<Kept>,
  { reading, prepared }: StepInput<SequenceSettings>,
): Generator<Message, Belief & Kept, readonly Heard[]> {
  const filter = (last.filter ?? new SequenceFilter(prepared, last.estimate[0])).after(reading);
  const own = { from: node.index, values: Float64Array.of(filter.frequency, filter.variance) };
  const all = [own, ...(yield own.values)];

  // f ← Σ (c_k / P_k) f_k / Σ (c_k / P_k), so a node that has just started, or is in a sag, counts for little
  const weights = node.weights(
    all.map(({ from }) => node.neighboursOf(from).length + 1),
    0,
  );
  let [pull, total] = [0, 0];
  all.forEach(({ values: [frequency, variance] }, k) => {
    pull += (weights[k] / variance) * (frequency - filter.frequency);
    total += weights[k] / variance;
  });
  filter.frequency += pull / total;

  const recent = pushed(last.recent ?? EMPTY, filter.frequency, prepared.samplesInCycle);
  if (filter.sinceEvent === 0) node.log({ event: true });
  return { ...frequencyBelief(meanOf(recent, prepared.samplesInCycle), filter.variance), filter, recent };
}
