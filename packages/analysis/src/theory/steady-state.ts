import { isInRange, isRealSystem, Random, RandomPurpose, type System, stateSize } from "@dackf/estimation";
import type { StepConditions } from "../history.ts";
import type { LinearStep } from "../linear/error-recursion.ts";
import { LANES } from "../linear/kernels.ts";
import { rowsFrom } from "../linear/program.ts";
import { sharedWorkspace } from "../linear/workspace.ts";
import { isSteady, meanOf, type Theory, type TheoryStep } from "./theory-step.ts";

export interface Settling {
  /**
   * settled: the errors reached a fixed point. averaged: messages are lost at random, so these are means over time.
   * unsettled: they are bounded, but were still changing when the search ended. unbounded: they grow without limit.
   */
  readonly kind: "settled" | "averaged" | "unsettled" | "unbounded" | "all-dead";
  /** The last step that was worked out. */
  readonly step: number;
  /** For each component, the mean over live nodes. Absent if unbounded, or if no node is live. */
  readonly mse?: readonly number[];
  /** For each node and component. */
  readonly nodes: readonly (readonly number[] | undefined)[];
}

export interface SteadyState extends Settling {
  /** Whether the network's error stays bounded. */
  readonly stable: boolean;
  /** Of the map from one step's errors to the next. Absent if that map is random. */
  readonly spectralRadius?: number;
}

interface SettleOptions {
  readonly isRandom: boolean;
  readonly mostSteps: number;
  readonly tolerance: number;
  /** Before this step a lull proves nothing, since the model or the weights have yet to change. */
  readonly notBefore?: number;
}

const STEADY_STEPS = 5;
const AVERAGED_STEPS = 1000;
/** Even linear growth doubles from half the steps to all of them. */
const UNBOUNDED_GROWTH = 1.5;

/** Carries the theory on until its errors stop changing. */
export function settle(
  theory: Theory,
  next: () => StepConditions,
  { isRandom, mostSteps, tolerance, notBefore = 0 }: SettleOptions,
): Settling {
  const count = isRandom ? Math.min(mostSteps, AVERAGED_STEPS) : mostSteps;
  const history: (readonly (readonly number[] | undefined)[])[] = [];
  let last: TheoryStep | undefined;
  for (let steadySteps = 0; history.length < count; ) {
    const now = theory.next(next());
    const nodes = now.nodes.map((node) => node?.mse);
    if (!now.mse) return { kind: "all-dead", step: now.step, nodes };
    if (!nodes.every((mse) => !mse || mse.every(isInRange))) return { kind: "unbounded", step: now.step, nodes: [] };
    steadySteps = !isRandom && now.step > notBefore && isSteady(last, now, tolerance) ? steadySteps + 1 : 0;
    if (steadySteps === STEADY_STEPS) return { kind: "settled", step: now.step, mse: now.mse, nodes };
    history.push(nodes);
    last = now;
  }

  const { step } = theory;
  const means = (from: number, to: number) => {
    const window = history.slice(Math.floor(from * count), Math.ceil(to * count));
    return history[count - 1].map((mse, node) =>
      mse?.map((_, c) => window.reduce((total, nodes) => total + (nodes[node]?.[c] ?? 0), 0) / window.length),
    );
  };
  const [earlier, later] = [means(0.25, 0.5), means(0.75, 1)].map(meanOf);
  // The steps before this search are part of the growth too.
  const span = (step - count / 8) / (step - (5 * count) / 8);
  const threshold = isRandom ? UNBOUNDED_GROWTH : 1 + (UNBOUNDED_GROWTH - 1) * (span - 1);
  if (later?.some((value, c) => value > threshold * (earlier?.[c] ?? 0) && value > 1e-9 * Math.max(...later)))
    return { kind: "unbounded", step, nodes: [] };
  const nodes = isRandom ? means(0.25, 1) : history[count - 1];
  return { kind: isRandom ? "averaged" : "unsettled", step, mse: meanOf(nodes), nodes };
}

/** The same, with the stability of the last step's map. */
export function findSteadyState(
  theory: Theory,
  next: () => StepConditions,
  options: SettleOptions,
  system: System,
): SteadyState {
  const settling = settle(theory, next, options);
  const radius =
    options.isRandom || !theory.last || settling.kind === "all-dead" ? Number.NaN : spectralRadius(theory.last, system);
  // An error that is never forgotten, and still rises, will pass any bound, however slowly.
  const isCreeping =
    radius > 1 - 1e-7 &&
    settling.mse &&
    theory.next(next()).mse?.some((mse, c) => mse > (1 + 1e-14) * (settling.mse?.[c] ?? mse));
  const result: Settling = isCreeping ? { kind: "unbounded", step: settling.step, nodes: [] } : settling;
  return {
    ...result,
    stable: result.kind !== "unbounded" && result.kind !== "all-dead",
    ...(Number.isFinite(radius) && { spectralRadius: radius }),
  };
}

const POWER_STEPS = 2000;

/** The spectral radius of a step's map from the live nodes' errors to the next, by the power method. */
function spectralRadius({ programs, errorRows }: LinearStep, system: System): number {
  const n = 2 * stateSize(system);
  const workspace = sharedWorkspace();
  workspace.load(programs);
  const { numbers } = workspace;
  const rows = [...new Set(errorRows)].flatMap((row) => (row === undefined ? [] : rowsFrom(row, n)));
  const random = new Random(1, RandomPurpose.analysis);
  // A real system has no imaginary errors, and so no gain that would damp them.
  const isReal = isRealSystem(system);
  const errors = Float64Array.from(rows, (_, at) => (isReal && at % 2 === 1 ? 0 : random.normal()));
  let logGrowth = 0;
  for (let step = 0; step < POWER_STEPS; step++) {
    numbers.fill(0, 0, (programs[0].stateRows + programs[0].normals) * LANES);
    for (let at = 0; at < rows.length; at++) numbers[rows[at] * LANES] = errors[at];
    const result = workspace.run();
    let squares = 0;
    for (const row of rows) squares += numbers[(result + row) * LANES] ** 2;
    if (squares === 0) return 0;
    for (let at = 0; at < rows.length; at++) errors[at] = numbers[(result + rows[at]) * LANES] / Math.sqrt(squares);
    if (step >= POWER_STEPS / 2) logGrowth += Math.log(squares) / 2;
  }
  return Math.exp(logGrowth / (POWER_STEPS / 2));
}
