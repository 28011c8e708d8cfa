// One range or bearing cannot place a target, so a node that sees no reading but its own could never start from a fix.
// After a vague start, such an algorithm's first message in each step therefore also carries the node's reading.

import { joined } from "../fusion/vectors.ts";
import type { Algorithm, AlgorithmNode, Belief, Heard, Message, StepInput } from "../interface.ts";
import { builtInNamed, cooperationOf } from "../registry.ts";
import type { BeliefFilter } from "./belief-filter.ts";
import type { Briefing } from "./briefing.ts";

export function needsScouting({ algorithm, system }: Briefing): boolean {
  return (
    system.isVague === true &&
    builtInNamed(algorithm)?.sharesNoReadings === true &&
    cooperationOf(algorithm) === "neighbours"
  );
}

/** A step of an algorithm that sends all its neighbours the same, with the search for the target after it. */
export function* withScouting(
  algorithm: Algorithm,
  node: AlgorithmNode,
  beliefs: BeliefFilter,
  last: Belief,
  input: StepInput,
): Generator<Message, Belief, readonly Heard[]> {
  const { step, reading } = input;
  const predicted = node.predict(last, step);
  // A tangent at a mere guess would mislead the neighbours, so until it has a fix the node acts as if it had no reading.
  const isGuessing = beliefs.screen?.finder?.isTooWide(predicted, step) === true;
  const running = algorithm.step(node, last, isGuessing ? { ...input, reading: reading.map(() => Number.NaN) } : input);
  const own = running.next().value as Float64Array;
  const heard = yield joined([own, reading]);
  let turn = running.next(heard.map(({ from, values }) => ({ from, values: values.subarray(0, own.length) })));
  while (!turn.done) turn = running.next(yield turn.value);

  const readings = heard.map(({ from, values }) => ({ from, values: values.subarray(own.length) }));
  const all = [...readings, { from: node.index, values: reading }];
  if (!isGuessing) return beliefs.unlessAstray(turn.value, step, all);
  // The neighbours give no more than a hint of where to look.
  const estimate = predicted.estimate.slice();
  estimate.set(turn.value.estimate.subarray(0, 2));
  return node.update({ estimate, covariance: predicted.covariance }, step, all);
}
