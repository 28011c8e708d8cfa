// What the page and its server say to each other. The page asks, and gets one update when there is something new.
// So a page that stops reading is sent nothing more. This file imports only plain types, since both sides use it.
import type { Estimator } from "../grid/estimator-kind.ts";
import type { Ellipse, Pair, Sighting } from "../map/geometry.ts";

export type { Pair };
export type NodeState = "live" | "joining" | "suspected" | "paused" | "dead";
/** In the last step: messages went both ways; some were missed; a fault cuts it; or an end is away. */
export type LinkState = "carrying" | "missing" | "cut" | "idle";

export interface Request {
  /** Counted from 0. */
  readonly component: number;
  readonly node: number;
  /** In a finished run, the step to show. */
  readonly step?: number;
}

export interface Overview {
  readonly name: string;
  readonly note?: string;
  readonly folder: string;
  readonly algorithm: string;
  /** Weights, a local estimate and the two phases of a step belong to the paper's algorithms alone. */
  readonly isOfThePaper: boolean;
  /** Whose readings a node has. */
  readonly reach: "neighbours" | "everyone" | "self";
  readonly steps: number;
  readonly recorded: boolean;
  readonly nodes: readonly { readonly id: string; readonly place: Pair }[];
  readonly links: readonly Pair[];
  readonly components: readonly { readonly name: string; readonly unit?: string }[];
  /** The other filters, in the order of a history row. */
  readonly baselines: readonly string[];
  readonly hasTheory: boolean;
  readonly hasQuarantine: boolean;
  readonly sensorless: readonly number[];
  /** The nodes that have no position, and so are placed by their links. */
  readonly unplaced: readonly number[];
  readonly innovationUnit?: string;
  /** What the page cannot show, and why. */
  readonly omission?: string;
}

export interface Status {
  /** `stored` is a folder that is being viewed. */
  readonly phase: "running" | "paused" | "ended" | "stored";
  readonly intervalMs: number;
  readonly finishedSteps: number;
  /** What the run is waiting for, or how it ended. */
  readonly remark?: string;
}

/** One step of a real signal. */
export interface RealSample {
  readonly step: number;
  /** The truth if the frame has one, and otherwise the mean estimate. */
  readonly signal: number | null;
  /** The chosen node's. */
  readonly estimate: number | null;
  readonly reading: number | null;
}

/** One step of a target that nonlinear sensors follow, whichever component is chosen. */
export interface MapFrame {
  readonly sightings: readonly (Sighting | null)[];
  readonly estimates: readonly (Pair | null)[];
  /** Of the last few hundred steps, up to this one: the truth, and the median of the estimates. */
  readonly trueTrack: readonly (Pair | null)[];
  readonly medianTrack: readonly (Pair | null)[];
  /** Of the chosen node's position, by its own covariance. */
  readonly ellipse?: Ellipse;
  readonly whyNoEllipse?: string;
}

/** A three-phase grid, up to one step. Voltages are per unit, frequencies in hertz, and null is a gap. */
export interface GridFrame {
  readonly frequency: number;
  readonly sampleRate: number;
  /** In steps: a cycle, and the stretch that a full `voltages` covers. */
  readonly cycle: number;
  readonly span: number;
  /** The chosen node's last few cycles. */
  readonly voltages: readonly ({ readonly clarke: Pair; readonly phases: readonly number[] } | null)[];
  readonly hasZeroSequence: boolean;
  /** For each node, the RMS voltage of its lowest phase over the last cycle. */
  readonly lowestPhases: readonly (number | null)[];
  readonly truth?: number;
  /** Over the whole run so far: the truth, and each estimator's least, mean and most. */
  readonly seconds: readonly number[];
  readonly trueTrend?: readonly (number | null)[];
  readonly trends: readonly (Estimator & Readonly<Record<"low" | "mean" | "high", readonly (number | null)[]>>)[];
  readonly omissions: readonly string[];
}

/** One step, for one component. */
export interface Frame {
  readonly step: number;
  readonly states: readonly NodeState[];
  readonly links: readonly LinkState[];
  readonly loss: number;
  /** Each live node, with the node whose sensor it has in quarantine. */
  readonly distrust: readonly Pair[];
  /** What the errors are. A component that never has a truth is judged by the innovations. */
  readonly measure: "error" | "innovation";
  /** Whether this step has a truth for this component. */
  readonly hasTruth: boolean;
  /** Each node's root mean square error over the last few steps, and the whole network's over the run. */
  readonly errors: readonly (number | null)[];
  readonly usualError: number;
  readonly estimates: readonly (Pair | null)[];
  /** The readings that bear on this component alone, taken back through their sensors. */
  readonly readings: readonly (Pair | null)[];
  /** The truth up to this step, or if this step has none, the mean estimate. */
  readonly trail: readonly Pair[];
  /** The steps up to this one, if the signal is real and so is drawn against time. */
  readonly realSeries?: readonly RealSample[];
  /** Of the chosen node's noise, and the usual size of all nodes'. */
  readonly ellipse?: Ellipse;
  readonly usualNoise: number;
}

export interface NodeDetail {
  readonly node: number;
  /** The step that the figures are of. */
  readonly step?: number;
  readonly weights: readonly (readonly [node: number, weight: number])[];
  readonly local?: Pair;
  readonly estimate?: Pair;
  readonly gatherMs?: number;
  readonly diffuseMs?: number;
  /** What a plug-in logged in that step. */
  readonly notes?: readonly (readonly [name: string, text: string])[];
  readonly sensorFault?: string;
  /** What the button adds to each component of the reading. */
  readonly bias: readonly number[];
  readonly log: readonly { readonly time: number; readonly isWarning: boolean; readonly text: string }[];
}

/** Mean square errors in one bin of steps: the network's mean, its worst node's, each baseline's, and then any theory's. */
export type HistoryRow = readonly (number | null)[];

export interface RunEvent {
  readonly step: number;
  readonly text: string;
}

/** The end of a list: it replaces what the page has from `from` on. */
export interface Tail<Item> {
  readonly from: number;
  readonly items: readonly Item[];
}

export interface Update {
  /** In the first update only. */
  readonly overview?: Overview;
  readonly request: Request;
  readonly status: Status;
  readonly frame: Frame;
  /** Under nonlinear sensors only. */
  readonly map?: MapFrame;
  /** Under a three-phase model only. */
  readonly grid?: GridFrame;
  readonly detail: NodeDetail;
  readonly stepsInBin: number;
  readonly history: Tail<HistoryRow>;
  readonly events: Tail<RunEvent>;
}
