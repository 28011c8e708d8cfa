// What an algorithm is, and what it may use. Users' plug-ins get these types, so this file imports nothing.
// Vectors are in the real dual (re₁, im₁, re₂, …), and matrices go row by row.

/** What a node believes of the state. */
export interface Belief {
  readonly estimate: Float64Array;
  readonly covariance: Float64Array;
}

/** Numbers that belong to one node: a message that it sent, or its sensor's reading. */
export interface Heard {
  readonly from: number;
  readonly values: Float64Array;
}

export type Numbers = Float64Array | readonly number[];

/** The same numbers for every neighbour, or a function that gives each its own. Undefined sends nothing. */
export type Message = Numbers | undefined | ((neighbour: number) => Numbers | undefined);

export type Options = Readonly<Record<string, unknown>>;

/** What an algorithm's `phases` and `reach` may depend on. */
export interface Settings<Own = Options> {
  readonly rounds: number;
  readonly options: Own;
}

export interface StepInput<Prepared = unknown> {
  /** Counted from 1. */
  readonly step: number;
  /** The node's own. Both parts of a missing component are NaN. A node with no sensor has an empty one. */
  readonly reading: Float64Array;
  /** The node missed the step before, so `last` is a plain belief that has been predicted up to that step. */
  readonly joining: boolean;
  /** What `prepare` returned for this node. */
  readonly prepared: Prepared;
}

/** x = F x + input + w, where w has the covariance Q. */
export interface DynamicsMatrices {
  readonly F: Float64Array;
  readonly input: Float64Array;
  readonly Q: Float64Array;
}

/** y = H x + offset + v, where v has the covariance R. */
export interface SensorMatrices {
  readonly H: Float64Array;
  readonly offset: Float64Array;
  readonly R: Float64Array;
}

export interface RandomNumbers {
  /** In (0, 1). */
  uniform(): number;
  /** With mean 0 and variance 1. */
  normal(): number;
}

/** One node, as its algorithm sees it. Other nodes go by their index, from 0. */
export interface AlgorithmNode<Own = Options> {
  readonly index: number;
  readonly id: string;
  /** In ascending order. */
  readonly neighbours: readonly number[];
  /** The nodes whose sensors this one knows, itself included, in ascending order. */
  readonly inReach: readonly number[];
  /** Of the whole network's nodes. */
  readonly count: number;
  /** The most nodes that any node of the network is linked to, plus one for itself. */
  readonly largestNeighbourhood: number;
  /** The numbers in an estimate, which are twice the state's complex components. */
  readonly stateLength: number;
  readonly rounds: number;
  readonly options: Own;
  /** Those of the algorithm's `model`, if it names one. `three-phase` has `frequency` and `sampleRate`, in hertz. */
  readonly constants: Readonly<Record<string, number>>;
  /** Moves a belief of the step before into `step`. */
  predict(belief: Belief, step: number): Belief;
  /**
   * A Kalman update on any readings of `step` from nodes in reach, with their joint noise.
   * They may also come as one array: those of all nodes in reach, one after another, with NaN for what is missing.
   */
  update(
    belief: Belief,
    step: number,
    readings: readonly { readonly from: number; readonly values: Numbers }[] | Float64Array,
  ): Belief;
  /**
   * A belief in information form: P⁻¹x, and then the lower triangle of P⁻¹, row by row.
   * Such arrays can be added, scaled and sent as they are.
   */
  information(belief: Belief): Float64Array;
  /** Undoes `information`. */
  belief(information: Numbers): Belief;
  /** What the node's own reading adds to a prediction's information: HᵀR⁻¹(y − offset), and then HᵀR⁻¹H. */
  readingInformation(predicted: Belief, step: number, reading: Numbers): Float64Array;
  /** Of any node in reach, as the topology has them. */
  neighboursOf(node: number): readonly number[];
  /** The numbers in a reading of any node in reach. It is 0 for a node with no sensor. */
  readingLength(node: number): number;
  dynamics(step: number): DynamicsMatrices;
  /** A nonlinear sensor is linearised `around` a belief. Given its `reading`, the offset makes an angle's innovation wrap. */
  sensor(node: number, step: number, around?: Belief, reading?: Numbers): SensorMatrices;
  /** The inverse of a covariance or an information matrix. That of a singular one is its pseudo-inverse. */
  inverse(matrix: Numbers): Float64Array;
  /**
   * The weights of some estimates under `filter.weights`, with the node's own at `self`.
   * Each count says how many readings' senders that estimate's node heard, itself included.
   */
  weights(heardCounts: readonly number[], self: number): number[];
  /** Numbers that depend only on the seed, the node and the step, so that a replay draws the same. */
  random(step: number): RandomNumbers;
  /** Adds fields to this step's line in the node's log. */
  log(fields: object): void;
}

/** What `predict` and `update` believe of the system. */
export interface Assumptions {
  /** False: they ignore A, B and every pseudocovariance. */
  readonly widelyLinear: boolean;
  /** False: they ignore correlation between nodes. */
  readonly crossTerms: boolean;
}

/** How an algorithm is drawn in every figure. */
export interface Style {
  /** As #rrggbb. */
  readonly colour: string;
  readonly dash: "solid" | "dashed" | "dotted" | "dash-dot";
  readonly symbol: "circle" | "star" | "square" | "triangle" | "diamond" | "wye" | "cross";
}

/** `Kept` is what a step hands to the next beside its belief. A first or joining step gets none of it. */
export interface Algorithm<Own = Options, Kept = object, Prepared = unknown> {
  readonly name: string;
  /** One sentence, for the help. */
  readonly summary?: string;
  /** The one model that it is written for, such as `three-phase`. Default: any of those that a Kalman filter can take as they are. */
  readonly model?: string;
  /** Defaults, which `filter.options` replaces. */
  readonly options?: Own;
  /** How many times a step may yield. Default: rounds + 1. */
  readonly phases?: number | ((settings: Settings<Own>) => number);
  /** A node knows the sensors that are this many hops away. Default: 1. */
  readonly reach?: number | ((settings: Settings<Own>) => number);
  /** Both are true by default. */
  readonly assumes?: Partial<Assumptions>;
  /** A model in which one of these is singular is refused at load: each sensor's own noise, or a belief's covariance. */
  readonly inverts?: readonly ("noise" | "covariance")[];
  /** How many of a message's numbers are a header, which `compare` leaves out of the numbers sent. Default: none. */
  overhead?(message: Float64Array): number;
  /** Works out, once for each node, what its steps need and never change. */
  prepare?(node: AlgorithmNode<Own>): Prepared;
  /** Each `yield` is one phase: it sends a message, and returns what was heard, by ascending index. */
  step(
    node: AlgorithmNode<Own>,
    last: Belief & Partial<Kept>,
    input: StepInput<Prepared>,
  ): Generator<Message, Belief & Partial<Kept>, readonly Heard[]>;
}
