/**
 * A linear map, written as a list of sums over a workspace of rows. The inputs come first: the state, then fresh
 * unit normals. Each sum adds one more row, and may use any row before it. The last `outputs` rows are the result.
 */
export interface Program {
  readonly stateRows: number;
  readonly normals: number;
  readonly outputs: number;
  /** Sum i has the terms from `ends[i − 1]` to `ends[i]`. */
  readonly ends: Int32Array;
  readonly sources: Int32Array;
  readonly factors: Float64Array;
}

/** Stands for a row that is known to be zero. Terms in it are dropped. */
export const NO_ROW = -1;

const FIRST_TERMS = 256;

/** Writes a program sum by sum. Zero terms are left out, which is how sparsity and structure get used. */
export class ProgramBuilder {
  private readonly ends: number[] = [];
  // Typed, since the code for a plain array's `push` costs more to compile, wherever it is inlined, than it ever runs for.
  private sources = new Int32Array(FIRST_TERMS);
  private factors = new Float64Array(FIRST_TERMS);
  private terms = 0;

  constructor(
    private readonly stateRows: number,
    private readonly normals: number,
  ) {}

  add(row: number, factor: number): this {
    if (factor === 0 || row === NO_ROW) return this;
    if (this.terms === this.sources.length) this.grow();
    this.sources[this.terms] = row;
    this.factors[this.terms++] = factor;
    return this;
  }

  /** Adds `factors[at + i]` times row `rows[i]`, for every i. */
  addEach(rows: readonly number[], factors: ArrayLike<number>, at: number, sign = 1): this {
    for (let i = 0; i < rows.length; i++) this.add(rows[i], sign * factors[at + i]);
    return this;
  }

  /** The same, for `count` rows from `first` on. */
  addRun(first: number, count: number, factors: ArrayLike<number>, at: number): this {
    for (let i = 0; i < count; i++) this.add(first + i, factors[at + i]);
    return this;
  }

  /** Ends a sum that is one of the outputs. */
  output(): void {
    this.ends.push(this.terms);
  }

  /** Ends a sum that later ones will use, and returns its row. One that is zero, or a mere copy, costs nothing. */
  value(): number {
    const terms = this.terms - (this.ends.at(-1) ?? 0);
    if (terms === 0) return NO_ROW;
    if (terms === 1 && this.factors[this.terms - 1] === 1) return this.sources[--this.terms];
    return this.stateRows + this.normals + this.ends.push(this.terms) - 1;
  }

  /** So many values, whose terms `write` adds. */
  values(count: number, write: (index: number) => void): number[] {
    const rows: number[] = [];
    for (let index = 0; index < count; index++) {
      write(index);
      rows.push(this.value());
    }
    return rows;
  }

  finish(outputs: number): Program {
    const { stateRows, normals } = this;
    return {
      stateRows,
      normals,
      outputs,
      ends: new Int32Array(this.ends),
      sources: this.sources.slice(0, this.terms),
      factors: this.factors.slice(0, this.terms),
    };
  }

  private grow(): void {
    const { sources, factors } = this;
    this.sources = new Int32Array(4 * this.terms);
    this.factors = new Float64Array(4 * this.terms);
    this.sources.set(sources);
    this.factors.set(factors);
  }
}

export function rowsFrom(first: number, count: number): number[] {
  const rows: number[] = [];
  for (let row = first; row < first + count; row++) rows.push(row);
  return rows;
}
