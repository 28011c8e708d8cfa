import { dotOfRuns, nextAlarm, range, scalarWeights, stateSize, valueAt } from "@dackf/estimation";
import {
  hasReported,
  isJoining,
  largestNeighbourhood,
  type Participation,
  type Scenario,
  talkingNeighbours,
} from "@dackf/protocol";
import type { StepConditions } from "../history.ts";
import { NetworkGains } from "./gains.ts";
import { type Program, ProgramBuilder } from "./program.ts";
import { WorldRows, type WorldStep } from "./world-rows.ts";

/** One step of the whole network, as linear maps of its errors. */
export interface LinearStep {
  /** The prediction and update, and then each round of diffusion. */
  readonly programs: readonly Program[];
  readonly stateNormals: number;
  /** For each node that gives an estimate, the first row of its error in the result. */
  readonly errorRows: readonly (number | undefined)[];
}

/** A node's matrix weights for a round, laid out as in `MatrixWeights`, or nothing for scalar ones. */
export type MatrixChooser = (node: number) => readonly number[] | undefined;

/** The rows of a filter's predicted error and of its innovations, with a gain for each of those. */
interface Block {
  readonly error: readonly number[];
  readonly innovations: readonly number[];
  readonly gains: Float64Array;
}

const NO_GAINS = new Float64Array(0);

/**
 * Every node's error, truth − estimate, is linear in the errors before it and in fresh noise. This writes those maps.
 *
 * After the world's rows, the state has a block for each filter, and one for the prior, from which a new process starts.
 * A block whose node gives no estimate is only predicted, as the node would do on its return.
 */
export class ErrorRecursion {
  readonly stateRows: number;
  step = 0;
  private readonly n: number;
  private readonly world: WorldRows;
  private readonly gains: NetworkGains;
  private readonly largestNeighbourhood: number;
  private parts: readonly (Participation | undefined)[] = [];
  /** A node that dies within a step works in a spare block, since its own must not keep that work. */
  private workingBlocks: number[] = [];
  private blockCount = 0;
  private alarms: number[];
  private lastDiffusions?: { readonly heard: readonly unknown[]; readonly programs: Program[] };

  constructor(private readonly scenario: Scenario) {
    this.n = 2 * stateSize(scenario.system);
    this.world = new WorldRows(scenario);
    this.gains = new NetworkGains(scenario);
    this.largestNeighbourhood = largestNeighbourhood(talkingNeighbours(scenario));
    this.alarms = this.gains.filters.map(() => 0);
    this.stateRows = this.rowOf(this.gains.filters.length + 1);
  }

  start(): Program {
    return this.world.start(this.gains.filters.length + 1);
  }

  /** The first row of a filter's error. */
  rowOf(block: number): number {
    return this.world.count + block * this.n;
  }

  /** The M with which a node ends the step. */
  covarianceOf(node: number): Float64Array {
    return this.gains.filters[this.gains.isCentral ? 0 : node].filter.covariance();
  }

  next(conditions: StepConditions): LinearStep {
    const { rounds } = this.scenario.filter;
    const { program, stateNormals } = this.update(conditions);
    const errorRows = conditions.pattern.map((part, node) =>
      hasReported(part, rounds) ? this.rowOf(this.gains.isCentral ? 0 : node) : undefined,
    );
    return { programs: [program, ...this.diffusions()], stateNormals, errorRows };
  }

  /** Every round of the step. Scalar weights depend only on who heard whom, so the last step's rounds often serve again. */
  private diffusions(): Program[] {
    const { designedWeights: designed, filter } = this.scenario;
    if (this.largestNeighbourhood <= 1 && this.blockCount === this.parts.length + 1) return [];
    const heard = this.parts.map((part) => (part && !isJoining(part, this.step) ? part.heard : undefined));
    const last = this.lastDiffusions;
    if (!designed && last && heard.every((lists, node) => lists && lists === last.heard[node])) return last.programs;
    const programs = range(filter.rounds).map((at) =>
      this.diffuse(at + 1, (node) =>
        designed && this.alarms[node] === 0 ? valueAt(designed[node].schedule, this.step)[at] : undefined,
      ),
    );
    this.lastDiffusions = { heard, programs };
    return programs;
  }

  /** Begins the next step, up to the local estimates. */
  update(conditions: StepConditions): { program: Program; stateNormals: number } {
    const step = ++this.step;
    const { rounds } = this.scenario.filter;
    this.parts = this.gains.advance(step, conditions);
    const prior = this.parts.length;
    this.blockCount = prior + 1;
    this.workingBlocks = this.parts.map((part, node) =>
      part?.heard[0] && part.heard.length <= rounds ? this.blockCount++ : node,
    );
    this.passAlarms(0, conditions.readings);

    const world = this.world.step(step, this.stateRows, conditions);
    const { builder } = world;
    const predicted = range(prior + 1).map((block) => this.predicted(world, block));
    const blocks = predicted.map((error): Block => ({ error, innovations: [], gains: NO_GAINS }));
    this.parts.forEach((part, node) => {
      if (part?.heard[0])
        blocks[this.workingBlocks[node]] = this.measured(world, node, predicted[part.known === 0 ? prior : node]);
    });
    for (const row of world.kept) builder.add(row, 1).output();
    for (const block of blocks) outputCorrected(builder, block);
    return { program: builder.finish(this.rowOf(this.blockCount)), stateNormals: world.stateNormals };
  }

  /** e ← F e + surprise */
  private predicted({ builder, transition, surprise }: WorldStep, block: number): number[] {
    const { n } = this;
    return builder.values(n, (i) => builder.addRun(this.rowOf(block), n, transition, i * n).add(surprise[i], 1));
  }

  /** innovation = t · residuals + h · e, where e has already had the measurements before this one. */
  private measured({ builder, residuals }: WorldStep, node: number, error: readonly number[]): Block {
    const { n } = this;
    const { filter, rows } = this.gains.filters[node];
    const { measurements, measurementCount, gains } = filter.lastUpdate;
    const innovations: number[] = [];
    for (let j = 0; j < measurementCount; j++) {
      const at = j * (n + rows.length);
      builder.addEach(error, measurements, at);
      for (let k = 0; k < rows.length; k++) builder.add(residuals[rows[k]], measurements[at + n + k]);
      for (let earlier = 0; earlier < j; earlier++)
        builder.add(innovations[earlier], -dotOfRuns(measurements, at, gains, earlier * n, n));
      innovations.push(builder.value());
    }
    return { error, innovations, gains };
  }

  /** One round of the step that `update` began. The weights sum to the identity, so errors combine as estimates do. */
  diffuse(round: number, matricesOf: MatrixChooser): Program {
    const { n, parts, workingBlocks } = this;
    this.passAlarms(round);
    const workers = new Map(workingBlocks.map((block, node) => [block, node]));
    const outputBlocks = round < this.scenario.filter.rounds ? this.blockCount : parts.length + 1;
    const builder = new ProgramBuilder(this.rowOf(this.blockCount), 0);
    for (let row = 0; row < this.world.count; row++) builder.add(row, 1).output();
    for (let block = 0; block < outputBlocks; block++) {
      const node = workers.get(block);
      const mix = node === undefined ? undefined : this.scalarMix(node, round);
      const firstRows = mix ? mix.sources.map((source) => this.rowOf(workingBlocks[source])) : [this.rowOf(block)];
      const matrices = mix && matricesOf(node as number);
      for (let i = 0; i < n; i++) {
        for (let k = 0; k < firstRows.length; k++) {
          if (matrices) builder.addRun(firstRows[k], n, matrices, (k * n + i) * n);
          else builder.add(firstRows[k] + i, mix ? mix.weights[k] : 1);
        }
        builder.output();
      }
    }
    return builder.finish(this.rowOf(outputBlocks));
  }

  /** Whose estimates a node combines in a round, and with what scalar weights. */
  scalarMix(node: number, round: number): { sources: readonly number[]; weights: readonly number[] } | undefined {
    const part = this.parts[node];
    const heard = part?.heard[round];
    if (!part || !heard?.length) return undefined;
    if (isJoining(part, this.step)) return { sources: heard, weights: heard.map(() => 1 / heard.length) };
    const sources = this.gains.filters[node].members.filter((member) => member === node || heard.includes(member));
    const counts = sources.map((source) => (this.parts[source]?.heard[0].length ?? 0) + 1);
    return {
      sources,
      weights: scalarWeights(this.scenario.filter.weights, counts, sources.indexOf(node), this.largestNeighbourhood),
    };
  }

  private passAlarms(phase: number, readings?: Float64Array): void {
    const designed = this.scenario.designedWeights;
    if (!designed) return;
    const joins = (node: number) => this.parts[node] !== undefined && isJoining(this.parts[node], this.step);
    const sent = this.alarms.map((alarm, node) => (joins(node) ? designed[node].alarmPhases : alarm));
    this.alarms = sent.map((alarm, node) => {
      const heard = this.parts[node]?.heard[phase];
      if (!heard) return alarm;
      const { members, rows } = this.gains.filters[node];
      const isLacking =
        heard.length + 1 < members.length ||
        joins(node) ||
        (readings !== undefined && (heard.some(joins) || rows.some((row) => Number.isNaN(readings[row]))));
      return nextAlarm(
        Math.max(alarm, ...heard.map((neighbour) => sent[neighbour])),
        isLacking,
        designed[node].alarmPhases,
      );
    });
  }
}

/** e ← e − Σ gain × innovation */
function outputCorrected(builder: ProgramBuilder, { error, innovations, gains }: Block): void {
  for (let i = 0; i < error.length; i++) {
    builder.add(error[i], 1);
    for (let j = 0; j < innovations.length; j++) builder.add(innovations[j], -gains[j * error.length + i]);
    builder.output();
  }
}
