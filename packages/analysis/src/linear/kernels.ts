import { Random } from "@dackf/estimation";
import { KERNELS_BINARY } from "./kernels-binary.ts";

/** The numbers in a row: so many trials, or columns of a matrix, go through a program at once. */
export const LANES = 16;

/** Runs `count` sums of a program. All else is a byte offset in the memory. */
export type Kernel = (ends: number, count: number, sources: number, factors: number, rows: number, out: number) => void;

export interface Kernels {
  readonly sums: Kernel;
  readonly squares: Kernel;
  /** Writes `count` rows of unit normals, each lane from its own stream. `edges` has Random's ZIGGURAT_EDGES. */
  normals(streams: number, edges: number, out: number, count: number): void;
}

// Streams are kept in groups of four: the four words of their states, interleaved, and four words to work in.
export const STREAM_STRIDE = 4;
export const STREAM_WORDS = 5 * LANES;

export function firstWordOf(lane: number): number {
  return 5 * (lane & ~3) + (lane & 3);
}

export interface Memory {
  readonly buffer: ArrayBuffer;
}

/** The part of the standard that is used here. Its types come only with the DOM's, which this package must not see. */
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Memory: new (limits: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const PAGE_BYTES = 2 ** 16;
let compiled: object | undefined;

export function newMemory(bytes: number): Memory {
  return new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) });
}

/** The SIMD kernels, or the plain ones on a processor without SIMD. Both give the same bits. */
export function fastKernels(memory: Memory): Kernels {
  const bytes = Uint8Array.from(atob(KERNELS_BINARY), (character) => character.charCodeAt(0));
  if (!compiled && !WebAssembly.validate(bytes)) return plainKernels(memory);
  compiled ??= new WebAssembly.Module(bytes);
  const random = new Random();
  const words = new Int32Array(memory.buffer);
  const redraw = (stream: number, word: number) => {
    random.loadFrom(words, stream >> 2, STREAM_STRIDE);
    const normal = random.normalFrom(word);
    random.saveTo(words, stream >> 2, STREAM_STRIDE);
    return normal;
  };
  return new WebAssembly.Instance(compiled, { env: { memory, redraw } }).exports;
}

/** What the kernels do, in plain words. The tests hold the SIMD ones to it. */
export function plainKernels(memory: Memory): Kernels {
  const [ints, numbers] = [new Int32Array(memory.buffer), new Float64Array(memory.buffer)];
  const kernel =
    (ofRow: (value: number) => number): Kernel =>
    (ends, count, sources, factors, rows, out) => {
      for (let sum = 0, first = 0; sum < count; first = ints[ends / 4 + sum++]) {
        for (let lane = 0; lane < LANES; lane++) {
          let total = 0;
          for (let term = first; term < ints[ends / 4 + sum]; term++) {
            total += numbers[factors / 8 + term] * ofRow(numbers[rows / 8 + ints[sources / 4 + term] * LANES + lane]);
          }
          numbers[out / 8 + sum * LANES + lane] = total;
        }
      }
    };
  const random = new Random();
  const normals: Kernels["normals"] = (streams, _edges, out, count) => {
    for (let lane = 0; lane < LANES; lane++) {
      random.loadFrom(ints, streams / 4 + firstWordOf(lane), STREAM_STRIDE);
      for (let row = 0; row < count; row++) numbers[out / 8 + row * LANES + lane] = random.normal();
      random.saveTo(ints, streams / 4 + firstWordOf(lane), STREAM_STRIDE);
    }
  };
  return { sums: kernel((value) => value), squares: kernel((value) => value * value), normals };
}
