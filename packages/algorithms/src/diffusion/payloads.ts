// The numbers that the paper's algorithms send: two about the sender, and then a reading or an estimate.
import { pooled } from "@dackf/estimation";
import type { Numbers } from "../interface.ts";

/** In phase 0, whether the sender is joining. In a round, how many nodes it heard in phase 0, itself included. */
export const SENDER_AT = 0;
export const ALARM_AT = 1;
export const BODY_AT = 2;

const NOTHING: Numbers = [];

/** An estimate has M after it if the receiver is joining. A joining sender has neither. */
export function payload(sender: number, alarm: number, body = NOTHING, covariance = NOTHING): Float64Array {
  const values = pooled(BODY_AT + body.length + covariance.length);
  values[SENDER_AT] = sender;
  values[ALARM_AT] = alarm;
  for (let at = 0; at < body.length; at++) values[BODY_AT + at] = body[at];
  if (covariance.length > 0) values.set(covariance, BODY_AT + body.length);
  return values;
}

/** Whether a round's payload counts: it needs an estimate of `length` numbers, and a joining receiver needs M too. */
export function isUsable(values: Numbers, length: number, isReceiverJoining: boolean): boolean {
  return values.length > BODY_AT + (isReceiverJoining ? length : 0);
}
