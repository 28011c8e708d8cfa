import type { UpdateForm } from "@dackf/estimation";
import type { PaperNode } from "../diffusion/paper-node.ts";
import type { Algorithm, Belief, Heard, Message, StepInput, Style } from "../interface.ts";

/** What only a built-in algorithm can say of itself. */
export interface BuiltIn<Name extends string = string> extends Algorithm {
  readonly name: Name;
  readonly summary: string;
  readonly style: Style;
  /** Whose readings count. Under `everyone`, one filter hears every live node's reading. Default: `neighbours`. */
  readonly cooperation?: "neighbours" | "everyone" | "self";
  /** The paper's equations for an update, under `arithmetic: complex`. Default: `gain`. */
  readonly form?: UpdateForm;
  /** It is the paper's linear diffusion, which the exact theory describes and protocol version 1 carries. */
  readonly isLinearDiffusion?: true;
  step(
    node: PaperNode,
    last: Belief & { readonly alarm?: number },
    input: StepInput,
  ): Generator<Message, Belief, readonly Heard[]>;
}

/** Keeps the name's own type, from which the registry makes that of all names. */
export function builtIn<const Name extends string>(algorithm: BuiltIn<Name>): BuiltIn<Name> {
  return algorithm;
}
