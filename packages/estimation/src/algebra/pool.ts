// A typed array of more than eight numbers is slow to allocate, so small ones are cut from a shared block.
// Nothing is ever reused: a block goes when the last array in it does.

const LONGEST_QUICK = 8;
const LONGEST_POOLED = 256;
const BLOCK_LENGTH = 4096;

let block = new ArrayBuffer(0);
let used = BLOCK_LENGTH;

/** A new array of zeros. Its `buffer` may hold others too. */
export function pooled(length: number): Float64Array {
  if (length <= LONGEST_QUICK || length > LONGEST_POOLED) return new Float64Array(length);
  if (used + length > BLOCK_LENGTH) {
    block = new ArrayBuffer(BLOCK_LENGTH * Float64Array.BYTES_PER_ELEMENT);
    used = 0;
  }
  used += length;
  return new Float64Array(block, (used - length) * Float64Array.BYTES_PER_ELEMENT, length);
}

export function pooledCopy(values: Float64Array, start = 0, end = values.length): Float64Array {
  const copy = pooled(end - start);
  for (let at = 0; at < copy.length; at++) copy[at] = values[start + at];
  return copy;
}
