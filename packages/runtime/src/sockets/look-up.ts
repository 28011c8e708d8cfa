import dns from "node:dns";
import type { LookupFunction } from "node:net";

const waiting = new Map<string, Parameters<LookupFunction>[2][]>();

/** A look-up cannot be cancelled, and holds one of a few threads. So a dial joins the one that is pending for its name. */
export const lookUpOnce: LookupFunction = (name, options, callback) => {
  const callbacks = waiting.get(name) ?? [];
  waiting.set(name, callbacks);
  if (callbacks.push(callback) > 1) return;
  dns.lookup(name, options, (...answer) => {
    waiting.delete(name);
    for (const each of callbacks) each(...answer);
  });
};

export function isLookingUp(): boolean {
  return waiting.size > 0;
}
