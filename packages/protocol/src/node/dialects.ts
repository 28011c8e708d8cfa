// How an algorithm's payloads travel: the paper's in the frames of protocol version 1, and any other's as they are.

import { aboutSender, alarmIn, bodyLength, isUsable, payload } from "@dackf/algorithms";
import { pooled, stateSize } from "@dackf/estimation";
import { frameSize } from "../wire/codec.ts";
import type { Setup } from "../wire/control-messages.ts";
import { fromWireReading, type PeerMessage, type Trace, toWireReading } from "../wire/step-messages.ts";

/** What goes with every payload. */
export interface Envelope {
  readonly step: number;
  readonly phase: number;
  readonly known: number;
  readonly traces: Trace[];
}

export interface Dialect {
  messageOf(values: Float64Array | undefined, envelope: Envelope): PeerMessage;
  /** Whether the record counts a message that came as heard. */
  isHeard(values: Float64Array | undefined, phase: number, isJoining: boolean): boolean;
  /** What a message adds to the node's count of bytes. */
  bytesOf(message: PeerMessage): number;
}

export function dialectOf(setup: Setup): Dialect {
  return setup.general ? GENERAL : versionOne(2 * stateSize(setup.system));
}

export function payloadOf(message: PeerMessage): Float64Array | undefined {
  if (message.type === "estimate")
    return payload(pooled, message.heardCount, message.alarm, message.estimate, message.covariance);
  if (message.type === "gather") {
    const reading = message.missing.length > 0 ? fromWireReading(message) : message.values;
    return payload(pooled, Number(message.known !== message.step - 1), message.alarm, reading);
  }
  return message.isSilent ? undefined : Float64Array.from(message.values);
}

function listOf(values: Float64Array, start: number, end = values.length): number[] {
  const list = new Array<number>(Math.max(0, end - start));
  for (let at = start; at < end; at++) list[at - start] = values[at];
  return list;
}

/** Silence has a frame too, so that nobody waits for a deadline. */
const GENERAL: Dialect = {
  messageOf: (values, envelope) => ({
    type: "payload",
    ...envelope,
    isSilent: !values,
    values: values ? listOf(values, 0) : [],
  }),
  isHeard: () => true,
  bytesOf: (message) => (message.type === "payload" ? Float64Array.BYTES_PER_ELEMENT * message.values.length : 0),
};

function versionOne(stateLength: number): Dialect {
  return {
    messageOf(values, { step, phase, known, traces }) {
      if (!values) throw new Error("protocol version 1 has no frame for silence");
      const alarm = alarmIn(values);
      if (phase === 0) return { type: "gather", step, known, alarm, ...toWireReading(values, 0, bodyLength(values)) };
      const estimate = listOf(values, 0, Math.min(stateLength, bodyLength(values)));
      const covariance = listOf(values, stateLength, bodyLength(values));
      return {
        type: "estimate",
        step,
        round: phase,
        heardCount: aboutSender(values),
        alarm,
        estimate,
        covariance,
        traces,
      };
    },
    isHeard: (values = new Float64Array(0), phase, isJoining) =>
      phase === 0 || isUsable(values, stateLength, isJoining),
    bytesOf: frameSize,
  };
}
