// Rounding can leave a singular covariance slightly indefinite. A ridge, which is a small share added to each variance, mends it.
import type { ComplexMatrix, NoiseMoments } from "@dackf/estimation";

/** How far single precision, or seven printed digits, can move a correlation. */
export const SINGLE_PRECISION = 2e-6;

/** The largest ridge that rounding can call for, in a covariance of so many components. */
export function largestRidge(size: number): number {
  return SINGLE_PRECISION * Math.sqrt(size);
}

/** About the least ridge that makes a covariance possible. Undefined if rounding cannot be to blame. */
export function leastRidge(size: number, isPossible: (ridge: number) => boolean): number | undefined {
  if (isPossible(0)) return 0;
  const largest = largestRidge(size);
  return isPossible(largest) ? ([largest / 32, largest / 6].find(isPossible) ?? largest) : undefined;
}

/** A real noise stays real only if its pseudovariances grow too. */
export function withRidge({ R, U }: NoiseMoments, ridge: number, isReal: boolean): NoiseMoments {
  if (ridge === 0) return { R, U };
  const grown = (matrix: ComplexMatrix) => ({
    ...matrix,
    re: matrix.re.map((value, at) => (at % (matrix.cols + 1) === 0 ? value * (1 + ridge) : value)),
  });
  return { R: grown(R), U: isReal ? grown(U) : U };
}
