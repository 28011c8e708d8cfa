/** A complex matrix as plain data, row by row, so that it can be stored and sent as JSON. A vector has one column. */
export interface ComplexMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly re: readonly number[];
  readonly im: readonly number[];
}

export interface Complex {
  readonly re: number;
  readonly im: number;
}

export function complexMatrix(rows: number, cols: number, entry: (row: number, col: number) => Complex): ComplexMatrix {
  const re: number[] = [];
  const im: number[] = [];
  for (let row = 0; row < rows; row++) {
    for (let col = 0; col < cols; col++) {
      const value = entry(row, col);
      // Adding zero turns -0 into 0, as a trip through JSON would.
      re.push(value.re + 0);
      im.push(value.im + 0);
    }
  }
  return { rows, cols, re, im };
}

export const ZERO: Complex = { re: 0, im: 0 };

export function zeros(rows: number, cols: number): ComplexMatrix {
  return complexMatrix(rows, cols, () => ZERO);
}

export function identity(size: number): ComplexMatrix {
  return complexMatrix(size, size, (row, col) => ({ re: row === col ? 1 : 0, im: 0 }));
}

export function entryOf(matrix: ComplexMatrix, row: number, col: number): Complex {
  const at = row * matrix.cols + col;
  return { re: matrix.re[at], im: matrix.im[at] };
}

export function isZero(matrix: ComplexMatrix): boolean {
  return matrix.re.every((value) => value === 0) && matrix.im.every((value) => value === 0);
}

export function scaled(matrix: ComplexMatrix, factor: Complex): ComplexMatrix {
  return complexMatrix(matrix.rows, matrix.cols, (row, col) => {
    const { re, im } = entryOf(matrix, row, col);
    return { re: re * factor.re - im * factor.im, im: re * factor.im + im * factor.re };
  });
}

export function sum(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix {
  return { ...a, re: a.re.map((value, at) => value + b.re[at]), im: a.im.map((value, at) => value + b.im[at]) };
}

export function transposed(matrix: ComplexMatrix): ComplexMatrix {
  return complexMatrix(matrix.cols, matrix.rows, (row, col) => entryOf(matrix, col, row));
}

export function conjugated(matrix: ComplexMatrix): ComplexMatrix {
  return { ...matrix, im: matrix.im.map((value) => 0 - value) };
}

/** The conjugate transpose. */
export function adjoint(matrix: ComplexMatrix): ComplexMatrix {
  return conjugated(transposed(matrix));
}

/** Joins a grid of blocks into one matrix. */
export function fromBlocks(grid: readonly (readonly ComplexMatrix[])[]): ComplexMatrix {
  const re: number[] = [];
  const im: number[] = [];
  let rows = 0;
  for (const band of grid) {
    for (let row = 0; row < band[0].rows; row++, rows++) {
      for (const block of band) {
        for (let at = row * block.cols; at < (row + 1) * block.cols; at++) {
          re.push(block.re[at]);
          im.push(block.im[at]);
        }
      }
    }
  }
  return { rows, cols: grid[0].reduce((cols, block) => cols + block.cols, 0), re, im };
}

export function submatrix(matrix: ComplexMatrix, rows: readonly number[], cols: readonly number[]): ComplexMatrix {
  return complexMatrix(rows.length, cols.length, (row, col) => entryOf(matrix, rows[row], cols[col]));
}

/** [[X, Y], [Y*, X*]]: the augmented form of a widely linear map, or of a covariance and its pseudocovariance. */
export function augmented(direct: ComplexMatrix, conjugate: ComplexMatrix): ComplexMatrix {
  return fromBlocks([
    [direct, conjugate],
    [conjugated(conjugate), conjugated(direct)],
  ]);
}

/** 0, 1, …, count − 1. */
export function range(count: number): number[] {
  // A loop, since `Array.from` takes many times as long.
  const indices: number[] = [];
  for (let index = 0; index < count; index++) indices.push(index);
  return indices;
}
