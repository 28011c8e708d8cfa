import { ZIGGURAT_EDGES } from "@dackf/estimation";
import { fastKernels, type Kernels, LANES, type Memory, newMemory, STREAM_WORDS } from "./kernels.ts";
import type { Program } from "./program.ts";

const PAGE_BYTES = 2 ** 16;
const ROW_BYTES = 8 * LANES;

interface Loaded {
  readonly program: Program;
  readonly ends: number;
  readonly sources: number;
  readonly factors: number;
}

/** Runs programs on 16 lanes at once. Row r is `numbers[r * LANES]` onwards. */
export class Workspace {
  numbers = new Float64Array(0);
  private ints = new Int32Array(0);
  private readonly memory = newMemory();
  private readonly kernels: Kernels;
  private chain: Loaded[] = [];
  private readouts: Loaded[] = [];
  private edges = 0;
  private streams = 0;

  constructor(kernelsFor: (memory: Memory) => Kernels = fastKernels) {
    this.kernels = kernelsFor(this.memory);
  }

  /** Each program of the chain takes the result of the one before. Only the first may take normals. */
  load(chain: readonly Program[], readouts: readonly Program[] = []): void {
    const all = [...chain, ...readouts];
    let at = ROW_BYTES * all.reduce((rows, { ends }) => rows + ends.length, chain[0].stateRows + chain[0].normals);
    this.edges = at;
    this.streams = this.edges + ZIGGURAT_EDGES.byteLength;
    at = this.streams + 4 * STREAM_WORDS;
    this.reserve(all.reduce((bytes, { ends, sources }) => bytes + 4 * ends.length + 12 * sources.length + 8, at));
    this.numbers.set(ZIGGURAT_EDGES, this.edges / 8);
    const loaded = all.map((program) => {
      const factors = at;
      const sources = factors + 8 * program.factors.length;
      const ends = sources + 4 * program.sources.length;
      at = 8 * Math.ceil((ends + 4 * program.ends.length) / 8);
      this.numbers.set(program.factors, factors / 8);
      this.ints.set(program.sources, sources / 4);
      this.ints.set(program.ends, ends / 4);
      return { program, ends, sources, factors };
    });
    this.chain = loaded.slice(0, chain.length);
    this.readouts = loaded.slice(chain.length);
  }

  /** Fills rows with unit normals from 16 streams, which it moves on. */
  drawNormals(streams: Int32Array, firstRow: number, count: number): void {
    if (count === 0) return;
    const { ints } = this;
    const first = this.streams / 4;
    ints.set(streams, first);
    this.kernels.normals(this.streams, this.edges, firstRow * ROW_BYTES, count);
    for (let at = 0; at < STREAM_WORDS; at++) streams[at] = ints[first + at];
  }

  /** Runs the chain on the inputs at row 0, and returns the first row of its result. */
  run(): number {
    let first = 0;
    for (const { program, ends, sources, factors } of this.chain) {
      const out = first + program.stateRows + program.normals;
      this.kernels.sums(ends, program.ends.length, sources, factors, first * ROW_BYTES, out * ROW_BYTES);
      first = out + program.ends.length - program.outputs;
    }
    return first;
  }

  /** Runs one readout on the chain's result, which it leaves alone, and returns the first row of its own. */
  read(readout: number, kind: "sums" | "squares", result: number): number {
    const { program, ends, sources, factors } = this.readouts[readout];
    const out = result + program.stateRows;
    this.kernels[kind](ends, program.ends.length, sources, factors, result * ROW_BYTES, out * ROW_BYTES);
    return out;
  }

  private reserve(bytes: number): void {
    if (bytes <= this.numbers.byteLength) return;
    this.memory.grow(Math.max(0, Math.ceil((1.25 * bytes - this.memory.buffer.byteLength) / PAGE_BYTES)));
    this.numbers = new Float64Array(this.memory.buffer);
    this.ints = new Int32Array(this.memory.buffer);
  }
}

let shared: Workspace | undefined;

/** Nothing is kept in a workspace between uses, so one serves the whole thread. */
export function sharedWorkspace(): Workspace {
  shared ??= new Workspace();
  return shared;
}
