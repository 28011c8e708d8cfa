// Values as a topology file spells them.
import { isAbsolute, relative, resolve, sep } from "node:path";
import { type ComplexMatrix, entryOf, range } from "@dackf/estimation";
import { formatComplex, rounded } from "@dackf/formats";

type Entry = number | string;
export type SpeltMatrix = Entry | Entry[] | Entry[][];

export function speltMatrix(matrix: ComplexMatrix, isVector: boolean, digits: number): SpeltMatrix {
  const entry = (row: number, col: number) => {
    const { re, im } = entryOf(matrix, row, col);
    const kept = (part: number) => (Math.abs(part) < 1e-13 * Math.hypot(re, im) ? 0 : rounded(part, digits));
    return kept(im) === 0 ? kept(re) : formatComplex({ re: kept(re), im: kept(im) });
  };
  if (matrix.re.length === 1) return entry(0, 0);
  const rows = range(matrix.rows).map((row) => range(matrix.cols).map((col) => entry(row, col)));
  return isVector ? rows.flat() : rows;
}

/** For a topology that stands in `folder`, a path that is relative to `base`. */
export function pathFrom(folder: string, path: string, base = "."): string {
  return isAbsolute(path) ? path : relative(resolve(folder), resolve(base, path)).split(sep).join("/");
}
