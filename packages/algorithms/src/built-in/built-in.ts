import type { UpdateForm } from "@dackf/estimation";
import type { PaperNode } from "../diffusion/paper-node.ts";
import type { Algorithm, Belief, Heard, Message, Options, Settings, StepInput, Style } from "../interface.ts";
import type { NetworkFacts } from "../network-facts.ts";

export interface OptionRange {
  readonly least: number;
  readonly most: number;
  readonly isWhole?: true;
}

/** What only a built-in algorithm can say of itself. */
interface Traits<Name extends string, Own> {
  readonly name: Name;
  readonly summary: string;
  readonly style: Style;
  readonly ranges?: { readonly [Key in keyof Own]?: OptionRange };
  /** Whose readings count. Under `everyone`, one filter hears every live node's reading. Default: `neighbours`. */
  readonly cooperation?: "neighbours" | "everyone" | "self";
  /** The paper's equations for an update, under `arithmetic: complex`. Default: `gain`. */
  readonly form?: UpdateForm;
  /** It is the paper's linear diffusion, which the exact theory describes and protocol version 1 carries. */
  readonly isLinearDiffusion?: true;
  /** It is a Kalman filter on the readings that have reached it, so its covariance is that of its error. */
  readonly hasExactCovariance?: true;
  /** A node sees no reading but its own, so `quarantine` has nothing to compare. */
  readonly sharesNoReadings?: true;
  /** An option that makes it unstable if it is too high. */
  readonly unstableOption?: keyof Own & string;
  /** Why it would cost too much on a network, if it would. */
  flawOn?(network: NetworkFacts, settings: Settings<Own>): string | undefined;
  /** For one that passes readings on: the setting with which they travel so many hops. */
  settingToReach?(hops: number, settings: Settings<Own>): string;
}

export interface BuiltIn<Name extends string = string>
  extends Omit<Algorithm, "name" | "summary">,
    Traits<Name, Options> {
  step(
    node: PaperNode,
    last: Belief & { readonly alarm?: number },
    input: StepInput,
  ): Generator<Message, Belief, readonly Heard[]>;
}

/** One of the paper's algorithms. It keeps the name's own type, from which the registry makes that of all names. */
export function ofThePaper<const Name extends string>(
  algorithm: Omit<BuiltIn<Name>, "isLinearDiffusion">,
): BuiltIn<Name> {
  return { ...algorithm, isLinearDiffusion: true };
}

/** Any other, which gets just what a plug-in does. */
export function builtIn<const Name extends string, Own = Options, Kept = object, Prepared = unknown>(
  algorithm: Algorithm<Own, Kept, Prepared> & Traits<Name, Own>,
): BuiltIn<Name> {
  // The registry forgets these types, and hands an algorithm only what came from that algorithm.
  return algorithm as unknown as BuiltIn<Name>;
}
