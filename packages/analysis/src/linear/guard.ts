// Decides what has an exact theory. The linear description is of the paper's diffusion, and nothing else may get its numbers.
import {
  type Assumptions,
  algorithmNamed,
  assumptionsOf,
  builtInNamed,
  type Defences,
  defenceNames,
  isLinearDiffusion,
} from "@dackf/algorithms";
import { hasNonlinearSensors, InputError } from "@dackf/estimation";
import { nodeAlgorithm, type Scenario } from "@dackf/protocol";

const NONLINEAR = "the exact theory does not cover nonlinear sensors, under which the gains depend on the readings";

/** Why the linear description does not fit a scenario's filter, if it does not. */
export function whyNotLinear({ filter, system }: Scenario): string | undefined {
  if (hasNonlinearSensors(system)) return NONLINEAR;
  if (isLinearDiffusion(filter.algorithm)) return whyDefencesHaveNone(filter);
  return `this part of the exact theory describes only the paper's algorithms, and ${filter.algorithm} is not one of them`;
}

/** Why a scenario's exact errors follow neither from the linear description nor from its filter's own covariance. */
export function whyNoTheory(scenario: Scenario): string | undefined {
  const { filter, assumed, system, recorded } = scenario;
  if (hasNonlinearSensors(system)) return NONLINEAR;
  if (isLinearDiffusion(filter.algorithm)) return whyDefencesHaveNone(filter);
  if (!builtInNamed(filter.algorithm)?.hasExactCovariance)
    return `the exact theory describes only the paper's algorithms and the relay, and ${filter.algorithm} is not one of them`;
  const when = assumed
    ? "when it assumes a wrong model"
    : system.trueStart &&
      !recorded &&
      "under initial: vague, since the simulated state starts far nearer to the mean than that prior says";
  return when
    ? `the theory of ${filter.algorithm} is its own covariance, which is not that of its error ${when}`
    : whyDefencesHaveNone(filter);
}

function whyDefencesHaveNone(filter: Defences): string | undefined {
  const [defence] = defenceNames(filter);
  return defence && `the exact theory does not cover filter.${defence}, under which the gains depend on the readings`;
}

/** What a node's filter believes. Every part of the linear description must ask here, and so none can pass the guard. */
export function linearAssumptions(scenario: Scenario, node?: number): Assumptions {
  const obstacle = whyNotLinear(scenario);
  if (obstacle) throw new InputError(`${obstacle}. Use \`dackf compare\``);
  return assumptionsOf(algorithmNamed(node === undefined ? scenario.filter.algorithm : nodeAlgorithm(scenario, node)));
}
