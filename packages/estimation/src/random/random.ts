import { hashKey } from "./hash.ts";

// Marsaglia and Tsang's ziggurat: 256 layers of equal area under the bell curve.
const LAYERS = 256;
const TAIL_START = 3.654152885361009;
const LAYER_AREA = 0.004928673233974655;

function layerEdges(): Float64Array {
  const edges = new Float64Array(LAYERS + 1);
  edges[0] = LAYER_AREA / bell(TAIL_START);
  edges[1] = TAIL_START;
  for (let layer = 2; layer < LAYERS; layer++) {
    edges[layer] = Math.sqrt(-2 * Math.log(LAYER_AREA / edges[layer - 1] + bell(edges[layer - 1])));
  }
  return edges;
}

function bell(x: number): number {
  return Math.exp(-0.5 * x * x);
}

export const ZIGGURAT_EDGES = layerEdges();
const HEIGHTS = ZIGGURAT_EDGES.map(bell);

/** A seeded stream of random numbers (xoshiro128++). The key is the seed, then the purpose, then a trial or node. */
export class Random {
  private readonly state: Int32Array;

  constructor(...key: number[]) {
    this.state = Int32Array.from([0, 1, 2, 3], (lane) => hashKey(key, lane));
    // The all-zero state is the one that the generator never leaves.
    this.state[0] |= 1;
  }

  private nextWord(): number {
    const state = this.state;
    const total = (state[0] + state[3]) | 0;
    const word = (((total << 7) | (total >>> 25)) + state[0]) | 0;
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return word;
  }

  /** In (0, 1). */
  uniform(): number {
    return ((this.nextWord() >>> 0) + 0.5) / 2 ** 32;
  }

  /** One of 0, 1, …, count − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Mean 0 and variance 1. */
  normal(): number {
    return this.normalFrom(this.nextWord());
  }

  /** Copies the state's four words, `stride` apart, for a kernel that runs many streams side by side. */
  saveTo(words: Int32Array, at: number, stride: number): void {
    for (let i = 0; i < 4; i++) words[at + i * stride] = this.state[i];
  }

  loadFrom(words: Int32Array, at: number, stride: number): void {
    for (let i = 0; i < 4; i++) this.state[i] = words[at + i * stride];
  }

  /** The normal that begins with a word which has already been drawn. */
  normalFrom(firstWord: number): number {
    for (let word = firstWord; ; word = this.nextWord()) {
      // The low 8 bits choose a layer, and the other 24 a signed place in it.
      const layer = word & (LAYERS - 1);
      const x = ((word >> 8) + 0.5) * 2 ** -23 * ZIGGURAT_EDGES[layer];
      if (Math.abs(x) < ZIGGURAT_EDGES[layer + 1]) return x;
      if (layer === 0) return Math.sign(x) * this.tail();
      if (HEIGHTS[layer] + this.uniform() * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < bell(x)) return x;
    }
  }

  private tail(): number {
    for (;;) {
      const beyond = -Math.log(this.uniform()) / TAIL_START;
      if (-2 * Math.log(this.uniform()) > beyond * beyond) return TAIL_START + beyond;
    }
  }
}
