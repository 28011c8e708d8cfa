import {
  believedModel,
  complexMatrix,
  covariancePseudoInverse,
  dualCovariance,
  dualMap,
  dualVector,
  type FilterModel,
  isNonlinear,
  Random,
  RandomPurpose,
  scalarWeights,
  subsystems,
  valueAt,
} from "@dackf/estimation";
import type { PaperNode } from "../diffusion/paper-node.ts";
import type { Algorithm } from "../interface.ts";
import { assumptionsOf } from "../registry.ts";
import { optionsOf } from "../settings.ts";
import type { BeliefFilter } from "./belief-filter.ts";
import type { Briefing } from "./briefing.ts";
import { informationTools } from "./information-tools.ts";

/** What a node's algorithm learns from whoever runs it, and tells them. */
export interface Surroundings {
  /** The Monte Carlo trial. A run is trial 0. */
  readonly trial: number;
  readonly step: number;
  readonly isLogging: boolean;
  log(fields: object): void;
}

/** The `node` that an algorithm's step gets. Its functions may be taken off it. */
export function nodeView(
  briefing: Briefing,
  algorithm: Algorithm,
  beliefs: BeliefFilter,
  around: Surroundings,
): PaperNode {
  const { index, id, neighbours, inReach, count, rounds, system, seed, designedWeights } = briefing;
  const { model, estimate } = beliefs.filter;
  const alone = new Map<number, FilterModel>();
  const modelOf = (node: number) => {
    const assumptions = { ...assumptionsOf(algorithm), linearise: briefing.linearise };
    if (!alone.has(node)) alone.set(node, believedModel(subsystems(system)([beliefs.placeOf(node)]), assumptions));
    return alone.get(node) as FilterModel;
  };
  return {
    index,
    id,
    neighbours,
    inReach,
    count,
    largestNeighbourhood: briefing.largestNeighbourhood,
    stateLength: estimate.length,
    rounds,
    options: optionsOf(algorithm, briefing.options),
    constants: { ...system.own?.constants },
    isLogging: around.isLogging,
    allocate: beliefs.allocate,
    design: designedWeights && {
      alarmPhases: designedWeights.alarmPhases,
      weightsAt: (step) => valueAt(designedWeights.schedule, step),
    },
    predict: (belief, step) => beliefs.predict(belief, step),
    update: (belief, step, readings) => beliefs.update(belief, step, readings),
    ...informationTools(
      briefing,
      () => modelOf(index),
      () => around.step,
      beliefs.screen,
    ),
    neighboursOf: (node) => briefing.graph?.[beliefs.placeOf(node)] ?? [],
    readingLength: (node) => beliefs.readingLength(node),
    dynamics(step) {
      const { F, A, input, Q, P } = model.dynamicsAt(step, estimate);
      return { F: dualMap(F, A), input: dualVector(input), Q: dualCovariance(Q, P) };
    },
    sensor(node, step, around, reading) {
      if (!around && isNonlinear(system, beliefs.placeOf(node)))
        throw new TypeError(
          `the sensor of the node with index ${node} is nonlinear. Say where to linearise it, as in node.sensor(index, step, predicted, reading)`,
        );
      const belief = around ?? beliefs.prior;
      const near = { estimate: belief.estimate, covariance: () => belief.covariance };
      const { H, offset, R } = modelOf(node).sensorAt(step, near, reading && Float64Array.from(reading));
      return { H: H.slice(), offset: offset.slice(), R: R.slice() };
    },
    inverse(matrix) {
      const size = Math.sqrt(matrix.length);
      const real = complexMatrix(size, size, (row, col) => ({ re: matrix[row * size + col], im: 0 }));
      return Float64Array.from(covariancePseudoInverse(real).inverse.re);
    },
    weights: (heardCounts, self) => scalarWeights(briefing.weights, heardCounts, self, briefing.largestNeighbourhood),
    random: (step) => new Random(seed, RandomPurpose.algorithm, around.trial, index, step),
    log: (fields) => around.log(fields),
  };
}
