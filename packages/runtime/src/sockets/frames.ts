// Step messages as whole WebSocket frames. One buffer then serves every neighbour, in one write each,
// where ws would build a header, mask a copy and gather the two for every send.
import { frameSize, type StepMessage, writeFrame } from "@dackf/protocol";

const FINAL_BINARY = 0x82;
const MASKED = 0x80;
const MASK_BYTES = 4;

let last: { message: StepMessage; frames: [Buffer?, Buffer?] } | undefined;

/** The dialling end must mask its frames. That guards web proxies against browsers, so here the key is zero. */
export function webSocketFrame(message: StepMessage, isMasked: boolean): Buffer {
  if (last?.message !== message) last = { message, frames: [] };
  const kind = isMasked ? 1 : 0;
  last.frames[kind] ??= build(message, isMasked);
  return last.frames[kind];
}

function build(message: StepMessage, isMasked: boolean): Buffer {
  const size = frameSize(message);
  const lengthBytes = size < 126 ? 0 : size < 2 ** 16 ? 2 : 8;
  const start = 2 + lengthBytes + (isMasked ? MASK_BYTES : 0);
  const frame = Buffer.allocUnsafe(start + size);
  frame[0] = FINAL_BINARY;
  frame[1] = (isMasked ? MASKED : 0) | (lengthBytes === 0 ? size : lengthBytes === 2 ? 126 : 127);
  for (let at = 2; at < start; at++) frame[at] = 0;
  for (let at = 1 + lengthBytes, rest = size; at >= 2; at--, rest >>>= 8) frame[at] = rest & 0xff;
  writeFrame(message, new DataView(frame.buffer), frame.byteOffset + start);
  return frame;
}
