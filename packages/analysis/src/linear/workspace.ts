import { ZIGGURAT_EDGES } from "@dackf/estimation";
import { fastKernels, type Kernels, LANES, type Memory, newMemory, STREAM_WORDS } from "./kernels.ts";
import type { Program } from "./program.ts";

const FIRST_BYTES = 2 ** 20;
const ROW_BYTES = 8 * LANES;

interface Loaded {
  readonly program: Program;
  readonly ends: number;
  readonly sources: number;
  readonly factors: number;
}

/** Runs programs on 16 lanes at once. Row r is `numbers[r * LANES]` onwards. */
export class Workspace {
  private memory: ReturnType<typeof memoryFor>;
  private chain: Loaded[] = [];
  private readouts: Loaded[] = [];
  private edges = 0;
  private streams = 0;

  constructor(private readonly kernelsFor: (memory: Memory) => Kernels = fastKernels) {
    this.memory = memoryFor(kernelsFor, FIRST_BYTES);
  }

  /** It lasts until the next `load`. */
  get numbers(): Float64Array {
    return this.memory.numbers;
  }

  /** Each program of the chain takes the result of the one before. Only the first may take normals. */
  load(chain: readonly Program[], readouts: readonly Program[] = []): void {
    const all = [...chain, ...readouts];
    let at = ROW_BYTES * all.reduce((rows, { ends }) => rows + ends.length, chain[0].stateRows + chain[0].normals);
    this.edges = at;
    this.streams = this.edges + ZIGGURAT_EDGES.byteLength;
    at = this.streams + 4 * STREAM_WORDS;
    const bytes = all.reduce((total, { ends, sources }) => total + 4 * ends.length + 12 * sources.length + 8, at);
    // A new memory, since growing one detaches its buffer, after which V8 checks every typed array in the thread for that.
    if (bytes > this.numbers.byteLength) this.memory = memoryFor(this.kernelsFor, 1.5 * bytes);
    const { numbers, ints } = this.memory;
    numbers.set(ZIGGURAT_EDGES, this.edges / 8);
    const loaded = all.map((program) => {
      const factors = at;
      const sources = factors + 8 * program.factors.length;
      const ends = sources + 4 * program.sources.length;
      at = 8 * Math.ceil((ends + 4 * program.ends.length) / 8);
      numbers.set(program.factors, factors / 8);
      ints.set(program.sources, sources / 4);
      ints.set(program.ends, ends / 4);
      return { program, ends, sources, factors };
    });
    this.chain = loaded.slice(0, chain.length);
    this.readouts = loaded.slice(chain.length);
  }

  /** Fills rows with unit normals from 16 streams, which it moves on. */
  drawNormals(streams: Int32Array, firstRow: number, count: number): void {
    if (count === 0) return;
    const { ints, kernels } = this.memory;
    const first = this.streams / 4;
    ints.set(streams, first);
    kernels.normals(this.streams, this.edges, firstRow * ROW_BYTES, count);
    for (let at = 0; at < STREAM_WORDS; at++) streams[at] = ints[first + at];
  }

  /** Runs the chain on the inputs at row 0, and returns the first row of its result. */
  run(): number {
    let first = 0;
    for (const { program, ends, sources, factors } of this.chain) {
      const out = first + program.stateRows + program.normals;
      this.memory.kernels.sums(ends, program.ends.length, sources, factors, first * ROW_BYTES, out * ROW_BYTES);
      first = out + program.ends.length - program.outputs;
    }
    return first;
  }

  /** Runs one readout on the chain's result, which it leaves alone, and returns the first row of its own. */
  read(readout: number, kind: "sums" | "squares", result: number): number {
    const { program, ends, sources, factors } = this.readouts[readout];
    const out = result + program.stateRows;
    this.memory.kernels[kind](ends, program.ends.length, sources, factors, result * ROW_BYTES, out * ROW_BYTES);
    return out;
  }
}

function memoryFor(kernelsFor: (memory: Memory) => Kernels, bytes: number) {
  const memory = newMemory(bytes);
  return { numbers: new Float64Array(memory.buffer), ints: new Int32Array(memory.buffer), kernels: kernelsFor(memory) };
}

let shared: Workspace | undefined;

/** Nothing is kept in a workspace between uses, so one serves the whole thread. */
export function sharedWorkspace(): Workspace {
  shared ??= new Workspace();
  return shared;
}
