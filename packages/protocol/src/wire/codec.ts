import type * as z from "zod";
import { layoutOf } from "./binary-layout.ts";
import {
  addressSchema,
  endSchema,
  failureSchema,
  greetingSchema,
  helloSchema,
  killSchema,
  linkSchema,
  listeningSchema,
  logSchema,
  setupSchema,
  standbySchema,
  warningSchema,
  watchSchema,
} from "./control-messages.ts";
import {
  estimateSchema,
  gatherSchema,
  payloadSchema,
  reportSchema,
  type StepMessage,
  tickSchema,
} from "./step-messages.ts";

/** The messages that may arrive on one kind of connection, by type. */
export type Vocabulary = Readonly<Record<string, z.ZodType<{ type: string }>>>;
export type MessageOf<V extends Vocabulary> = z.infer<V[keyof V]>;

export const TO_CLOCK = {
  hello: helloSchema,
  listening: listeningSchema,
  link: linkSchema,
  report: reportSchema,
  log: logSchema,
  warning: warningSchema,
  failure: failureSchema,
};
export const FROM_CLOCK = {
  setup: setupSchema,
  standby: standbySchema,
  address: addressSchema,
  tick: tickSchema,
  watch: watchSchema,
  kill: killSchema,
  end: endSchema,
};
export const BETWEEN_PEERS = {
  greeting: greetingSchema,
  gather: gatherSchema,
  estimate: estimateSchema,
  payload: payloadSchema,
};

export type ToClock = MessageOf<typeof TO_CLOCK>;
export type FromClock = MessageOf<typeof FROM_CLOCK>;

/** The binary messages. `code` is a frame's first byte. */
export const FRAMES = {
  tick: { code: 1, layout: layoutOf(tickSchema) },
  gather: { code: 2, layout: layoutOf(gatherSchema) },
  estimate: { code: 3, layout: layoutOf(estimateSchema) },
  report: { code: 4, layout: layoutOf(reportSchema) },
  payload: { code: 5, layout: layoutOf(payloadSchema) },
};
const LAYOUTS_BY_CODE = new Map(Object.values(FRAMES).map(({ code, layout }) => [code, layout]));

/** The other end broke the protocol. It costs that end its connection, and nothing more. */
export class ProtocolError extends Error {
  override name = "ProtocolError";
}

export function isStepMessage(message: { type: string }): message is StepMessage {
  return message.type in FRAMES;
}

export function frameSize(message: StepMessage): number {
  return 1 + FRAMES[message.type].layout.size(message);
}

/** Writes `frameSize(message)` bytes at `at`. */
export function writeFrame(message: StepMessage, view: DataView, at: number): void {
  const { code, layout } = FRAMES[message.type];
  view.setUint8(at, code);
  layout.write({ view, at: at + 1 }, message);
}

function readFrame(bytes: Uint8Array): { raw: unknown; isChecked: boolean } {
  const layout = LAYOUTS_BY_CODE.get(bytes[0]);
  if (!layout) throw new ProtocolError("a binary frame of no known type");
  const cursor = { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), at: 1, isFlawed: false };
  try {
    const raw = layout.read(cursor);
    if (cursor.at === bytes.length) return { raw, isChecked: !cursor.isFlawed };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new ProtocolError("a binary frame whose length does not fit its contents");
}

function readJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new ProtocolError("a text frame that is not JSON");
  }
}

/** Reads one frame and checks it against its schema. */
export function decode<V extends Vocabulary>(vocabulary: V, frame: Uint8Array | string): MessageOf<V> {
  const { raw, isChecked } = typeof frame === "string" ? { raw: readJson(frame), isChecked: false } : readFrame(frame);
  const type = (raw as { type?: unknown } | null)?.type;
  if (typeof type !== "string" || !Object.hasOwn(vocabulary, type)) {
    throw new ProtocolError(`a message that is not one of ${Object.keys(vocabulary).join(", ")}`);
  }
  if (isChecked) return raw as MessageOf<V>;
  const checked = vocabulary[type].safeParse(raw);
  if (checked.success) return checked.data as MessageOf<V>;
  const [{ path, message }] = checked.error.issues;
  throw new ProtocolError(
    `a bad ${type} message: ${[path.join("."), message].filter(Boolean).join(": ").slice(0, 200)}`,
  );
}
