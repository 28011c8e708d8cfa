/**
 * Just enough matrix algebra for the fit's inner loop. That does millions of products of 2×2 matrices,
 * where ml-matrix spends far longer on its set-up than on the sums.
 */
export class Mat {
  readonly data: number[];

  constructor(
    readonly rows: number,
    readonly cols: number,
  ) {
    this.data = new Array<number>(rows * cols);
    for (let at = 0; at < rows * cols; at++) this.data[at] = 0;
  }

  static of(rows: number, cols: number, entry: (row: number, col: number) => number): Mat {
    const result = new Mat(rows, cols);
    for (let row = 0; row < rows; row++)
      for (let col = 0; col < cols; col++) result.data[row * cols + col] = entry(row, col);
    return result;
  }

  static identity(size: number): Mat {
    return Mat.of(size, size, (row, col) => Number(row === col));
  }

  at(row: number, col = 0): number {
    return this.data[row * this.cols + col];
  }

  block(row: number, col: number, rows: number, cols: number): Mat {
    const result = new Mat(rows, cols);
    for (let i = 0; i < rows; i++)
      for (let j = 0; j < cols; j++) result.data[i * cols + j] = this.data[(row + i) * this.cols + col + j];
    return result;
  }

  transposed(): Mat {
    const { rows, cols, data } = this;
    const result = new Mat(cols, rows);
    for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) result.data[j * rows + i] = data[i * cols + j];
    return result;
  }

  plus(other: Mat, factor = 1): Mat {
    const result = new Mat(this.rows, this.cols);
    for (let at = 0; at < result.data.length; at++) result.data[at] = this.data[at] + factor * other.data[at];
    return result;
  }

  minus(other: Mat): Mat {
    return this.plus(other, -1);
  }

  scaled(factor: number): Mat {
    return new Mat(this.rows, this.cols).plus(this, factor);
  }

  times(other: Mat): Mat {
    const { rows, cols: inner, data } = this;
    const { cols } = other;
    const result = new Mat(rows, cols);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++) {
        let total = 0;
        for (let k = 0; k < inner; k++) total += data[i * inner + k] * other.data[k * cols + j];
        result.data[i * cols + j] = total;
      }
    }
    return result;
  }

  /** this · middle · thisᵀ, made exactly symmetric. */
  around(middle: Mat): Mat {
    return this.times(middle).times(this.transposed()).symmetric();
  }

  symmetric(): Mat {
    return Mat.of(this.rows, this.rows, (row, col) => (this.at(row, col) + this.at(col, row)) / 2);
  }

  /** Adds `other` in place, with its corner at (row, col). */
  accumulate(other: Mat, row = 0, col = 0): this {
    for (let i = 0; i < other.rows; i++)
      for (let j = 0; j < other.cols; j++) this.data[(row + i) * this.cols + col + j] += other.data[i * other.cols + j];
    return this;
  }

  /** Adds a bᵀ in place, for two columns. */
  accumulateOuter(a: Mat, b: Mat): this {
    const { data, cols } = this;
    for (let i = 0; i < a.data.length; i++) for (let j = 0; j < cols; j++) data[i * cols + j] += a.data[i] * b.data[j];
    return this;
  }

  dot(other: Mat): number {
    let total = 0;
    for (let at = 0; at < this.data.length; at++) total += this.data[at] * other.data[at];
    return total;
  }

  /** By Gauss and Jordan's method, with pivoting. The logarithm is that of the determinant's size. */
  inverted(): { inverse: Mat; logDeterminant: number } {
    const n = this.rows;
    const left = this.data.slice();
    const inverse = Mat.identity(n);
    const right = inverse.data;
    let logDeterminant = 0;
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(left[i * n + k]) > Math.abs(left[best * n + k])) best = i;
      const pivot = left[best * n + k];
      logDeterminant += Math.log(Math.abs(pivot));
      for (let j = 0; j < n; j++) {
        const a = left[best * n + j] / pivot;
        const b = right[best * n + j] / pivot;
        left[best * n + j] = left[k * n + j];
        right[best * n + j] = right[k * n + j];
        left[k * n + j] = a;
        right[k * n + j] = b;
      }
      for (let i = 0; i < n; i++) {
        const factor = left[i * n + k];
        if (i === k || factor === 0) continue;
        for (let j = 0; j < n; j++) {
          left[i * n + j] -= factor * left[k * n + j];
          right[i * n + j] -= factor * right[k * n + j];
        }
      }
    }
    return { inverse, logDeterminant };
  }

  /** Of a symmetric matrix: whether elimination meets only positive pivots. */
  isPositiveDefinite(): boolean {
    const n = this.rows;
    const left = this.data.slice();
    for (let k = 0; k < n; k++) {
      if (!(left[k * n + k] > 0)) return false;
      for (let i = k + 1; i < n; i++)
        for (let j = k + 1; j < n; j++) left[i * n + j] -= (left[i * n + k] * left[k * n + j]) / left[k * n + k];
    }
    return true;
  }
}
