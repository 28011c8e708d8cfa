// Hashes that show whether an algorithm has changed something in place.

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

const mixed = (hash: number, word: number) => Math.imul(((hash << 5) | (hash >>> 27)) ^ word, 0x9e3779b1);

function withNumber(hash: number, value: number): number {
  number[0] = value;
  return mixed(mixed(hash, words[0]), words[1]);
}

export function fingerprintOfNumbers(values: ArrayLike<number>, start = 0): number {
  let hash = start;
  for (let at = 0; at < values.length; at++) hash = withNumber(hash, values[at]);
  return hash;
}

/** Of everything that can be reached from a value. */
export function fingerprintOf(root: object): number {
  let hash = 0;
  const seen = new Set<unknown>([root]);
  const see = (value: unknown) => {
    if (typeof value === "number") hash = withNumber(hash, value);
    else if (typeof value === "object" && value !== null) seen.add(value);
    else for (const character of String(value)) hash = mixed(hash, character.charCodeAt(0));
    hash = mixed(hash, seen.size);
  };
  for (const value of seen) {
    if (value instanceof Float64Array) hash = fingerprintOfNumbers(value, hash);
    else if (value instanceof Map) for (const entry of value) entry.forEach(see);
    else for (const inner of value instanceof Set ? value : Object.values(value as object)) see(inner);
    hash = mixed(hash, 1);
  }
  return hash;
}
