import { isCentral } from "@dackf/algorithms";
import { readingOffsets, stateSize } from "@dackf/estimation";
import { type Scenario, talkingNeighbours } from "@dackf/protocol";

interface StepCost {
  /** The length of the network's state, in real numbers. The theory holds its square. */
  readonly rows: number;
  /** About how many multiplications one trial's step takes. */
  readonly trial: number;
  /** And one step of the theory. */
  readonly theory: number;
}

/** What a step costs, from sizes alone, so that too large a problem can be refused before any work. */
export function stepCost(scenario: Scenario): StepCost {
  const { system, nodes, filter } = scenario;
  const n = 2 * stateSize(system);
  const readings = readingOffsets(system)[nodes.length];
  const filters = isCentral(filter.algorithm) ? 1 : nodes.length;
  const members = talkingNeighbours(scenario).reduce((total, list) => total + list.length + 1, 0);
  const width = readings / nodes.length;
  const rows = (filters + 2) * n;
  const diffusion = filters > 1 ? filter.rounds * members * n * (filter.weights === "optimal" ? n : 1) : 0;
  // Moving a number in or out of the workspace costs about as much as eight of its multiplications.
  const trial =
    filters * 2 * n * n +
    members * width * n +
    diffusion +
    system.correlations.length * width * width +
    8 * (rows + readings);
  return { rows, trial, theory: trial * (2 * rows + readings) };
}
