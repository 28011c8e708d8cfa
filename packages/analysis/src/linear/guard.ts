// The exact theory and its trials describe the paper's linear diffusion, and nothing else may get their numbers.
import { type Assumptions, algorithmNamed, assumptionsOf, isLinearDiffusion } from "@dackf/algorithms";
import { InputError } from "@dackf/estimation";
import { nodeAlgorithm, type Scenario } from "@dackf/protocol";

/** Why the linear description does not fit a scenario's filter, if it does not. */
export function whyNotLinear({ filter }: Scenario): string | undefined {
  if (isLinearDiffusion(filter.algorithm)) return undefined;
  return `the exact theory describes only the paper's algorithms, and ${filter.algorithm} is not one of them`;
}

/** What a node's filter believes. Every part of the linear description must ask here, and so none can pass the guard. */
export function linearAssumptions(scenario: Scenario, node?: number): Assumptions {
  const obstacle = whyNotLinear(scenario);
  if (obstacle) throw new InputError(`${obstacle}. Use \`dackf compare\``);
  return assumptionsOf(algorithmNamed(node === undefined ? scenario.filter.algorithm : nodeAlgorithm(scenario, node)));
}
