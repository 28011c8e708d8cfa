// Stands between a plug-in and the engines, so that its mistakes end a run clearly, and cannot make two engines differ.
import { isInRange, pooled, RunError } from "@dackf/estimation";
import type { Algorithm, AlgorithmNode, Belief, Heard, Message, Numbers, StepInput } from "../interface.ts";
import { ALGORITHM_LIMITS } from "../settings.ts";
import type { BeliefFilter } from "./belief-filter.ts";
import { fingerprintOf } from "./fingerprint.ts";

const MOST_FRAMES = 8;
/** Rounding may put a plug-in's own matrix off by this share of the numbers that it came from. */
const ROUNDING = 1e-6;

/** The plug-in broke a rule without throwing, so there is no stack of its own to show. */
class BrokenRule extends Error {}

export type Step = (last: Belief, input: StepInput) => Generator<Message, Belief, readonly Heard[]>;

export function guardedStep(algorithm: Algorithm, view: AlgorithmNode, beliefs: BeliefFilter, phases: number): Step {
  const node = guardedNode(view, beliefs);
  // What a step kept on `this` would be shared by the nodes of one process, and by no others.
  Object.freeze(algorithm);
  return function* (last, input) {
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
        throw new BrokenRule("it changed last, to which the engine may go back. Change a copy, and return that");
      const flaw =
        flawInBelief(turn.value, node.stateLength) ?? flawInVariances(turn.value, () => view.predict(last, input.step));
      if (flaw) throw new BrokenRule(`it returned ${flaw}`);
      return asBelief(turn.value);
    } catch (error) {
      throw new RunError(`the plug-in ${algorithm.name} failed at node ${node.id}, step ${input.step}: ${told(error)}`);
    }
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

function isNumbers(value: unknown): value is Numbers {
  return (
    value instanceof Float64Array || (Array.isArray(value) && [...value].every((each) => typeof each === "number"))
  );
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

function flawInBelief(belief: unknown, length: number): string | undefined {
  if (typeof belief !== "object" || belief === null) return `${String(belief)}, and not { estimate, covariance }`;
  for (const [key, size] of [
    ["estimate", length],
    ["covariance", length * length],
  ] as const) {
    const values: unknown = (belief as Belief)[key];
    if (!isNumbers(values)) return `a belief whose ${key} is not a Float64Array`;
    if (values.length !== size) return `a belief whose ${key} has ${values.length} numbers, and not ${size}`;
    for (const value of values)
      if (!(key === "estimate" ? isInRange(value) : Number.isFinite(value)))
        return `a belief whose ${key} holds ${value}`;
  }
  return undefined;
}

const largestOf = (values: Numbers) => [...values].reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** The filter would take a negative variance for 0, and so for certainty. */
function flawInVariances({ estimate, covariance }: Belief, predicted: () => Belief): string | undefined {
  let least = 0;
  for (let at = 0; at < covariance.length; at += estimate.length + 1) least = Math.min(least, covariance[at]);
  if (least === 0 || -least <= ROUNDING * largestOf(predicted().covariance)) return undefined;
  return `a belief whose covariance has the negative variance ${least}`;
}

function flawInSymmetricMatrix(matrix: unknown): string | undefined {
  if (!isNumbers(matrix)) return "a matrix that is not a Float64Array or a flat list of numbers";
  for (const value of matrix) if (!Number.isFinite(value)) return `a matrix that holds ${value}`;
  const size = Math.sqrt(matrix.length);
  if (!Number.isInteger(size)) return `a matrix of ${matrix.length} numbers, which is not square`;
  // Loose, since a difference of large matrices keeps few digits.
  const slack = Math.sqrt(ROUNDING) * largestOf(matrix);
  const isLopsided = (value: number, at: number) =>
    Math.abs(value - matrix[(at % size) * size + Math.floor(at / size)]) > slack;
  return matrix.some(isLopsided) ? "a matrix that is not symmetric, as a covariance is" : undefined;
}

function flawInCounts(counts: unknown, self: number): string | undefined {
  if (!isNumbers(counts) || !counts.every((count) => Number.isFinite(count) && count > 0))
    return "counts that are not a list of numbers above 0";
  if (Number.isInteger(self) && self >= 0 && self < counts.length) return undefined;
  return `${String(self)} for self, which is a place among its ${counts.length} counts, from 0`;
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

function deeplyFrozen<T>(value: T): T {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || Object.isFrozen(value)) return value;
  Object.freeze(value);
  Object.values(value).forEach(deeplyFrozen);
  return value;
}

/** Frozen, since what a plug-in kept on its node would outlive a step that the engine takes back. */
function guardedNode(view: AlgorithmNode, beliefs: BeliefFilter): AlgorithmNode {
  const expect = (method: string, flaw: string | undefined) => {
    if (flaw) throw new TypeError(`node.${method} got ${flaw}`);
  };
  const flawInStep = (step: unknown) =>
    Number.isInteger(step) && (step as number) >= 1
      ? undefined
      : `${String(step)} for a step, which is a whole number from 1`;
  const flawInReadings = (readings: readonly { from: number; values: unknown }[]) => {
    if (!Array.isArray(readings)) return "readings that are not a list of { from, values }";
    for (const [at, { from, values }] of readings.entries()) {
      if (!isNumbers(values)) return "a reading that is not { from, values }";
      const length = beliefs.readingLength(from);
      if (values.length !== length)
        return `${values.length} numbers from the node with index ${from}, whose reading has ${length}`;
      if (readings.findIndex((other) => other.from === from) < at)
        return `two readings from the node with index ${from}`;
    }
    return undefined;
  };
  return deeplyFrozen({
    ...view,
    neighbours: [...view.neighbours],
    inReach: [...view.inReach],
    predict(belief, step) {
      expect("predict", flawInBelief(belief, view.stateLength) ?? flawInStep(step));
      return view.predict(belief, step);
    },
    update(belief, step, readings) {
      expect("update", flawInBelief(belief, view.stateLength) ?? flawInStep(step) ?? flawInReadings(readings));
      return view.update(belief, step, readings);
    },
    dynamics(step) {
      expect("dynamics", flawInStep(step));
      return view.dynamics(step);
    },
    sensor(node, step) {
      expect("sensor", flawInStep(step));
      return view.sensor(node, step);
    },
    inverse(matrix) {
      expect("inverse", flawInSymmetricMatrix(matrix));
      return view.inverse(matrix);
    },
    weights(heardCounts, self) {
      expect("weights", flawInCounts(heardCounts, self));
      return view.weights(heardCounts, self);
    },
    random(step) {
      expect("random", flawInStep(step));
      return view.random(step);
    },
    log(fields) {
      // Here, a field that JSON cannot hold fails in every engine, and as the plug-in's fault.
      view.log(JSON.parse(JSON.stringify(fields, (_, value) => (value instanceof Float64Array ? [...value] : value))));
    },
  } satisfies AlgorithmNode);
}
