const NODES = [0, 1, 2, 3, 4, 5, 6, 7];
const byNode = (nodes: number[], of: (k: number) => number | string) =>
  Object.fromEntries(nodes.map((k) => [k + 1, of(k)]));

/** Sags that are deepest at node 1, of the types C and D by turns. */
export const unequalSags = (span: object) =>
  ["C", "D"].map((sag, parity) => {
    const nodes = NODES.filter((k) => k % 2 === parity);
    const left = (k: number) => 0.3 + 0.08 * k;
    return { ...span, sag, voltage: byNode(nodes, left), jump: byNode(nodes, (k) => `${-30 * (1 - left(k))}deg`) };
  });

/** A ring of 8 at 49.8 Hz, with noise so many decibels below the signal. */
export function gridTopology({ decibels = 40, model = {}, ...keys } = {}) {
  return {
    steps: 1600,
    model: {
      type: "three-phase",
      frequency: 50,
      sampleRate: 1600,
      start: 49.8,
      angles: byNode(NODES, (k) => `${10 * k}deg`),
      ...model,
    },
    network: { type: "ring", count: 8 },
    sensors: { R: 10 ** (-decibels / 10) },
    ...keys,
  };
}
