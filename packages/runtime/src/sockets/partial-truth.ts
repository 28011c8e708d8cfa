// A recording's truth may give only the first components of the state, and a node of release 0.1 expects all or none.
// A node that takes such a truth says so in a header, since a clock of that release refuses a `hello` with more fields.
import type { IncomingHttpHeaders } from "node:http";
import type { FromClock } from "@dackf/protocol";

const HEADER = "dackf-accepts";
const PARTIAL_TRUTH = "partial-truth";

export const ACCEPTS_PARTIAL_TRUTH = { [HEADER]: PARTIAL_TRUTH };

export function acceptsPartialTruth(headers: IncomingHttpHeaders): boolean {
  return String(headers[HEADER])
    .split(/\s*,\s*/)
    .includes(PARTIAL_TRUTH);
}

/** A message as a node that did not say so gets it. `stateLength` is in the real dual. */
export function withoutPartialTruth(message: FromClock, stateLength: number): FromClock {
  return message.type === "tick" && message.truth.length < stateLength ? { ...message, truth: [] } : message;
}
