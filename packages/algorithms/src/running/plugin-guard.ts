// Stands between a plug-in and the engines, so that its mistakes end a run clearly, and cannot make two engines differ.

import { pooled, RunError } from "@dackf/estimation";
import type { Algorithm, AlgorithmNode, Belief, Heard, Message, Numbers, StepInput } from "../interface.ts";
import { ALGORITHM_LIMITS } from "../settings.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { deeplyFrozen, guardedNode } from "./guarded-node.ts";
import { flawInBelief, flawInVariances, isNumbers } from "./plugin-flaws.ts";

const MOST_FRAMES = 8;

/** The plug-in broke a rule without throwing, so there is no stack of its own to show. */
class BrokenRule extends Error {}

/** An algorithm at one node. */
export interface RunnableAlgorithm {
  prepare(): unknown;
  step(last: Belief, input: StepInput): Generator<Message, Belief, readonly Heard[]>;
  overhead(message: Float64Array): number;
}

export function guarded(algorithm: Algorithm, view: AlgorithmNode, phases: number): RunnableAlgorithm {
  const node = guardedNode(view);
  // What a step kept on `this` would be shared by the nodes of one process, and by no others.
  Object.freeze(algorithm);
  const failure = (when: string, error: unknown) =>
    new RunError(`the plug-in ${algorithm.name} failed at node ${node.id}, ${when}: ${told(error)}`);
  return {
    prepare() {
      try {
        return deeplyFrozen(algorithm.prepare?.(node));
      } catch (error) {
        throw failure("in prepare", error);
      }
    },
    overhead(message) {
      try {
        const count = algorithm.overhead?.(copyOf(message)) ?? 0;
        if (count >= 0 && count <= message.length) return count;
        throw new BrokenRule(`it returned ${count} for a message of ${message.length} numbers`);
      } catch (error) {
        throw failure("in overhead", error);
      }
    },
    // Named apart from the plug-in's step, at whose frame a stack is cut.
    step: function* guardedStep(last, input) {
      try {
        const before = fingerprintOf(last);
        const running = algorithm.step(node, last, input);
        let turn = running.next();
        for (let phase = 0; !turn.done; phase++) {
          if (phase === phases)
            throw new BrokenRule(`it yields more often than its ${phases} phases allow. Raise phases, or yield less`);
          const heard = yield settled(turn.value, node.neighbours);
          turn = running.next(heard.map(({ from, values }) => ({ from, values: copyOf(values) })));
        }
        if (fingerprintOf(last) !== before)
          throw new BrokenRule(
            "it changed last, the belief that it was given, which a step that is run again still needs. Change a copy, and return that",
          );
        const flaw =
          flawInBelief(turn.value, node.stateLength) ??
          flawInVariances(turn.value, () => view.predict(last, input.step));
        if (flaw) throw new BrokenRule(`it returned ${flaw}`);
        return asBelief(turn.value);
      } catch (error) {
        throw failure(`step ${input.step}`, error);
      }
    },
  };
}

/** With the frames from where it was thrown up to the plug-in's step. */
function told(error: unknown): string {
  if (error instanceof BrokenRule) return error.message;
  if (!(error instanceof Error)) return `it threw ${String(error).slice(0, 500)}`;
  const frames = (error.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
  const resumedAt = frames.findLastIndex((line) => /\bstep\.next \(<anonymous>\)/.test(line));
  const own = frames.slice(0, resumedAt > 0 ? resumedAt : undefined).slice(0, MOST_FRAMES);
  return [`${error.name}: ${error.message.slice(0, 500)}`, ...own].join("\n");
}

function copyOf(values: Numbers): Float64Array {
  const copy = pooled(values.length);
  copy.set(values);
  return copy;
}

/** A function is asked once about every neighbour, whether or not the message can arrive. */
function settled(message: Message, neighbours: readonly number[]): Message {
  const checked = (values: unknown) => {
    if (values === undefined || values === null) return undefined;
    if (!isNumbers(values)) throw new BrokenRule("it yielded something other than a Float64Array or a list of numbers");
    if (values.length > ALGORITHM_LIMITS.numbers)
      throw new BrokenRule(
        `it yielded ${values.length} numbers, and the limit for a message is ${ALGORITHM_LIMITS.numbers}`,
      );
    return copyOf(values);
  };
  if (typeof message !== "function") return checked(message);
  const own = new Map(neighbours.map((neighbour) => [neighbour, checked(message(neighbour))]));
  return (neighbour) => own.get(neighbour);
}

function asBelief(belief: Belief): Belief {
  const { estimate, covariance } = belief;
  if (estimate instanceof Float64Array && covariance instanceof Float64Array) return belief;
  return {
    ...belief,
    estimate: copyOf(estimate),
    covariance: covariance instanceof Float64Array ? covariance : copyOf(covariance),
  };
}
