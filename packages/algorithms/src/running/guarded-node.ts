import { informationLength } from "@dackf/estimation";
import type { AlgorithmNode } from "../interface.ts";
import { flawInBelief, flawInCounts, flawInNumbers, flawInSymmetricMatrix, isNumbers } from "./plugin-flaws.ts";

export function deeplyFrozen<T>(value: T): T {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || Object.isFrozen(value)) return value;
  Object.freeze(value);
  Object.values(value).forEach(deeplyFrozen);
  return value;
}

/** Frozen, since what a plug-in kept on its node would outlive a step that the engine takes back. */
export function guardedNode(view: AlgorithmNode): AlgorithmNode {
  const expect = (method: string, flaw: string | undefined) => {
    if (flaw) throw new TypeError(`node.${method} got ${flaw}`);
  };
  const flawInStep = (step: unknown) =>
    Number.isInteger(step) && (step as number) >= 1
      ? undefined
      : `${String(step)} for a step, which is a whole number from 1`;
  const flawInReadings = (readings: readonly { from: number; values: unknown }[] | Float64Array) => {
    if (readings instanceof Float64Array)
      return flawInNumbers(
        readings,
        view.inReach.reduce((width, node) => width + view.readingLength(node), 0),
        "readings",
      );
    if (!Array.isArray(readings)) return "readings that are not a list of { from, values }";
    for (const [at, { from, values }] of readings.entries()) {
      if (!isNumbers(values)) return "a reading that is not { from, values }";
      const length = view.readingLength(from);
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
    information(belief) {
      expect("information", flawInBelief(belief, view.stateLength));
      return view.information(belief);
    },
    belief(information) {
      expect("belief", flawInNumbers(information, informationLength(view.stateLength), "information"));
      return view.belief(information);
    },
    readingInformation(predicted, step, reading) {
      const flawInReading = flawInNumbers(reading, view.readingLength(view.index), "a reading");
      expect("readingInformation", flawInBelief(predicted, view.stateLength) ?? flawInStep(step) ?? flawInReading);
      return view.readingInformation(predicted, step, reading);
    },
    neighboursOf: (node) => [...view.neighboursOf(node)],
    dynamics(step) {
      expect("dynamics", flawInStep(step));
      return view.dynamics(step);
    },
    sensor(node, step, around, reading) {
      const flawInReading = reading && flawInNumbers(reading, view.readingLength(node), "a reading");
      expect("sensor", flawInStep(step) ?? (around && flawInBelief(around, view.stateLength)) ?? flawInReading);
      return view.sensor(node, step, around, reading);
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
