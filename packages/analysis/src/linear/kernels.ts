import { KERNELS_BINARY } from "./kernels-binary.ts";

/** The numbers in a row: so many trials, or columns of a matrix, go through a program at once. */
export const LANES = 16;

/** Runs `count` sums of a program. All else is a byte offset in the memory. */
export type Kernel = (ends: number, count: number, sources: number, factors: number, rows: number, out: number) => void;

export interface Kernels {
  readonly sums: Kernel;
  readonly squares: Kernel;
}

export interface Memory {
  readonly buffer: ArrayBuffer;
  /** In pages of 64 KiB. */
  grow(pages: number): number;
}

/** The part of the standard that is used here. Its types come only with the DOM's, which this package must not see. */
declare const WebAssembly: {
  validate(bytes: Uint8Array): boolean;
  Memory: new (limits: { initial: number }) => Memory;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

let compiled: object | undefined;

export function newMemory(): Memory {
  return new WebAssembly.Memory({ initial: 1 });
}

/** The SIMD kernels, or the plain ones on a processor without SIMD. Both give the same bits. */
export function fastKernels(memory: Memory): Kernels {
  const bytes = Uint8Array.from(atob(KERNELS_BINARY), (character) => character.charCodeAt(0));
  if (!compiled && !WebAssembly.validate(bytes)) return plainKernels(memory);
  compiled ??= new WebAssembly.Module(bytes);
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports;
}

/** What the kernels do, in plain words. The tests hold the SIMD ones to it. */
export function plainKernels(memory: Memory): Kernels {
  const kernel =
    (ofRow: (value: number) => number): Kernel =>
    (ends, count, sources, factors, rows, out) => {
      const [ints, numbers] = [new Int32Array(memory.buffer), new Float64Array(memory.buffer)];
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
  return { sums: kernel((value) => value), squares: kernel((value) => value * value) };
}
